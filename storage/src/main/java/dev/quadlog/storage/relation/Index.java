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
 * <p>A block holds the tuples above the key of the block before it, up to its own key, so one
 * ceiling search finds the block for any tuple. The last block has a key above all tuples, and it
 * alone may be empty. A key has room for {@link #KEY_COLUMNS} values; wider tuples that agree on
 * those share a block.
 */
public final class Index {
  static final int KEY_COLUMNS = 32;

  /** Counting walks the blocks of a range, and gives up after this many tuples. */
  private static final int COUNTED_TUPLES = 1 << 20;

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

  /** Writes the one block of an empty index. */
  void create() {
    map.put(keyAfter(new long[0], 0), BlockEncoder.encode(new long[0], arity(), 0), prefix);
  }

  void clear() {
    drop();
    create();
  }

  void drop() {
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
    IndexCursor cursor = cursor();
    return cursor.seek(key, length) ? cursor.pass(key, length, COUNTED_TUPLES) : 0;
  }

  /** Whether a key is that of one of its blocks. */
  boolean owns(byte[] key) {
    return key.length >= prefix.length
        && Arrays.equals(key, 0, prefix.length, prefix, 0, prefix.length);
  }

  /** Whether one of its keys is that of the last block. */
  boolean isLast(byte[] key) {
    return key.length == prefix.length + 1;
  }

  /** The values in the key of a block other than the last. */
  long[] values(byte[] key) {
    long[] values = new long[(key.length - prefix.length) / Long.BYTES];
    ByteBuffer.wrap(key).position(prefix.length).asLongBuffer().get(values);
    return values;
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
