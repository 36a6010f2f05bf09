package dev.quadlog.storage.relation;

import dev.quadlog.common.Corruption;
import dev.quadlog.storage.lmdb.KeyValues;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.OptionalLong;

/**
 * Exact counts for one index, kept in the same transaction as its tuples.
 *
 * <pre>
 * key         -> tuples:u64, then for each length from 1 to the arity: distinct prefixes:u64
 * key value   -> tuples:u64 distinct second values:u64      (a profile of one leading value)
 * </pre>
 */
public final class IndexStatistics {
  /** The tuples that start with one value, and their number of different second values. */
  public record Profile(long tuples, long distinctSeconds) {}

  private final KeyValues map;
  private final byte[] key;
  private final int arity;
  private final boolean profiled;

  IndexStatistics(KeyValues map, byte[] key, int arity, boolean profiled) {
    this.map = map;
    this.key = key;
    this.arity = arity;
    this.profiled = profiled;
  }

  public long tuples() {
    return read(key, arity + 1)[0];
  }

  /**
   * The number of tuples that start with some values, if it is among the counts. There must be such
   * a tuple.
   */
  public OptionalLong tuples(long[] start, int length) {
    if (length > (profiled ? 1 : 0)) {
      return OptionalLong.empty();
    }
    return OptionalLong.of(present(length == 0 ? tuples() : profile(start[0]).tuples()));
  }

  /** Likewise the number of different values that follow them. */
  public OptionalLong distinctAfter(long[] start, int length) {
    if (length > (profiled ? 1 : 0)) {
      return OptionalLong.empty();
    }
    return OptionalLong.of(
        present(length == 0 ? distinctPrefixes(1) : profile(start[0]).distinctSeconds()));
  }

  private static long present(long count) {
    if (count == 0) {
      throw new Corruption("the counts of an index are missing");
    }
    return count;
  }

  public long distinctPrefixes(int length) {
    return read(key, arity + 1)[length];
  }

  public boolean isProfiled() {
    return profiled;
  }

  /** Only for an index that {@link #isProfiled}. */
  public Profile profile(long leadingValue) {
    long[] counts = read(profileKey(leadingValue), 2);
    return new Profile(counts[0], counts[1]);
  }

  void clear() {
    map.deleteAll(key);
  }

  Update update(int sign) {
    return new Update(sign);
  }

  private byte[] profileKey(long value) {
    return ByteBuffer.allocate(key.length + Long.BYTES).put(key).putLong(value).array();
  }

  private long[] read(byte[] entry, int length) {
    long[] counts = new long[length];
    ByteBuffer value = map.get(entry);
    if (value != null) {
      value.asLongBuffer().get(counts);
    }
    return counts;
  }

  /** Collects the effect of ascending inserts or deletes. */
  final class Update {
    private final int sign;
    private final long[] totals = new long[arity + 1];
    private final long[] profile = new long[2];
    private long leadingValue;

    private Update(int sign) {
      this.sign = sign;
    }

    /** Counts a tuple whose longest common prefix with any other has {@code shared} values. */
    void record(long[] tuple, int shared) {
      totals[0]++;
      for (int length = shared + 1; length <= arity; length++) {
        totals[length]++;
      }
      if (profiled) {
        if (tuple[0] != leadingValue) {
          add(profileKey(leadingValue), profile);
          leadingValue = tuple[0];
        }
        profile[0]++;
        profile[1] += shared < 2 ? 1 : 0;
      }
    }

    void finish() {
      add(profileKey(leadingValue), profile);
      add(key, totals);
    }

    private void add(byte[] entry, long[] deltas) {
      if (deltas[0] == 0) {
        return;
      }
      long[] counts = read(entry, deltas.length);
      ByteBuffer value = ByteBuffer.allocate(deltas.length * Long.BYTES);
      for (int i = 0; i < deltas.length; i++) {
        value.putLong(counts[i] + sign * deltas[i]);
      }
      if (value.getLong(0) == 0) {
        map.delete(entry);
      } else {
        map.put(entry, value.array());
      }
      Arrays.fill(deltas, 0);
    }
  }
}
