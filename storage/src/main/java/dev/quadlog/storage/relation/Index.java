package dev.quadlog.storage.relation;

import dev.quadlog.common.Cancellation;
import dev.quadlog.storage.lmdb.KeyValues;
import dev.quadlog.storage.lmdb.Section;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.function.LongPredicate;
import org.jspecify.annotations.Nullable;

/**
 * A relation in one sort order. Its tuples are permuted: position {@code i} holds the relation's
 * column {@code column(i)}.
 *
 * <p>A block's key ends in its last tuple, so one ceiling search finds the block for any tuple. A
 * key has room for {@link #KEY_COLUMNS} values; wider tuples that agree on those share a block.
 */
public final class Index {
  static final int KEY_COLUMNS = 32;

  /** Counting walks the blocks of a range, and gives up after this many. */
  private static final int COUNTED_BLOCKS = 4096;

  private final KeyValues map;
  private final int[] columns;
  private final byte[] prefix;
  private final IndexStatistics statistics;
  private @Nullable Observer observer;

  Index(KeyValues map, int relation, int number, int[] columns, boolean profiled) {
    this.map = map;
    this.columns = columns;
    prefix = Section.BLOCK.key(5).putInt(relation).put((byte) number).array();
    byte[] statisticsKey = Section.STATISTICS.key(5).putInt(relation).put((byte) number).array();
    statistics = new IndexStatistics(map, statisticsKey, columns.length, profiled);
  }

  public int arity() {
    return columns.length;
  }

  /** The column of the relation that stands at {@code position} in this order. */
  public int column(int position) {
    return columns[position];
  }

  /** Rearranges something that is given per column of the relation into this order. */
  public long[][] permute(long[][] byColumn) {
    return Arrays.stream(columns).mapToObj(column -> byColumn[column]).toArray(long[][]::new);
  }

  long[] permute(long[] tuple) {
    return Arrays.stream(columns).mapToLong(column -> tuple[column]).toArray();
  }

  public IndexCursor cursor() {
    return new IndexCursor(this, map);
  }

  public IndexStatistics statistics() {
    return statistics;
  }

  /**
   * Adds ascending tuples and returns how many were new. The caller gives every index of the
   * relation the same tuples.
   */
  public long insertAll(SortedTuples tuples) {
    return new IndexEditor(this, map, tuples, true).apply();
  }

  long deleteAll(SortedTuples tuples) {
    return new IndexEditor(this, map, tuples, false).apply();
  }

  void clear() {
    map.deleteAll(prefix);
    statistics.clear();
    if (observer != null) {
      observer.cleared();
    }
  }

  long audit(String name, LongPredicate known, Cancellation cancellation) {
    return IndexAudit.run(this, map, name, known, cancellation);
  }

  void observe(@Nullable Observer observer) {
    this.observer = observer;
  }

  /** Tells the observer of a change, given in this order. */
  void report(long[] permuted, boolean inserted) {
    if (observer != null) {
      long[] tuple = new long[columns.length];
      for (int position = 0; position < tuple.length; position++) {
        tuple[columns[position]] = permuted[position];
      }
      observer.changed(tuple, inserted);
    }
  }

  /** The number of tuples that start with {@code key}; a lower bound if there are millions. */
  long count(long[] key, int length) {
    synchronized (map) {
      return countBlocks(key, length);
    }
  }

  private long countBlocks(long[] key, int length) {
    Block block = new Block(arity());
    long count = 0;
    boolean found = map.ceiling(key(key, length));
    for (int i = 0; found && ownsPosition() && i < COUNTED_BLOCKS; i++) {
      block.open(map);
      int from = i == 0 ? block.search(0, key, length, true) : 0;
      if (block.compare(block.rows() - 1, key, length) > 0) {
        return count + block.search(from, key, length, false) - from;
      }
      count += block.rows() - from;
      found = map.next();
    }
    return count;
  }

  /** Whether the map's position is on a block of this index. */
  boolean ownsPosition() {
    return map.keyStartsWith(prefix);
  }

  /** The key for the first {@code length} values of a tuple. */
  byte[] key(long[] tuple, int length) {
    int count = Math.min(length, KEY_COLUMNS);
    ByteBuffer key = ByteBuffer.allocate(prefix.length + count * Long.BYTES).put(prefix);
    for (int i = 0; i < count; i++) {
      key.putLong(tuple[i]);
    }
    return key.array();
  }

  /** A key above those of all tuples that start with these values, and below all later ones. */
  byte[] keyAfter(long[] tuple, int length) {
    byte[] key = key(tuple, length);
    byte[] after = Arrays.copyOf(key, key.length + 1);
    // Values are not negative, so none starts with this byte.
    after[key.length] = (byte) 0xFF;
    return after;
  }
}
