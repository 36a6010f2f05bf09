package dev.quadlog.storage.relation;

import java.util.Arrays;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Function;
import java.util.stream.IntStream;

/**
 * Tuples that are sorted as single numbers. The ranks of a tuple's ids usually fit 63 bits
 * together, and sorting and reading it then touch memory in sequence.
 */
final class PackedTuples implements SortedTuples {
  private static final int DIGIT = 11;

  private final RankedColumn[] columns;
  private final int[] bits;
  private final long[] keys;
  private int position;

  private PackedTuples(RankedColumn[] columns, long[] keys) {
    this.columns = columns;
    this.keys = keys;
    bits = Arrays.stream(columns).mapToInt(RankedColumn::bits).toArray();
  }

  /**
   * A way to sort some rows for each index, which shares the work that does not depend on the
   * order.
   */
  static Function<Index, SortedTuples> sorter(long[][] columns, int size, Executor helper) {
    if (size >= 1 << DIGIT && columns.length > 0) {
      // The last column is mostly the objects, which take as long as the others together.
      CompletableFuture<RankedColumn> last =
          CompletableFuture.supplyAsync(
              () -> new RankedColumn(columns[columns.length - 1], size), helper);
      RankedColumn[] ranked = new RankedColumn[columns.length];
      Arrays.setAll(
          ranked, i -> i < columns.length - 1 ? new RankedColumn(columns[i], size) : last.join());
      int bits = Arrays.stream(ranked).mapToInt(RankedColumn::bits).sum();
      if (bits < Long.SIZE) {
        return index ->
            sort(
                IntStream.range(0, ranked.length)
                    .mapToObj(i -> ranked[index.column(i)])
                    .toArray(RankedColumn[]::new),
                size,
                bits);
      }
    }
    return index -> SortedTuples.sort(index.permute(columns), size);
  }

  private static PackedTuples sort(RankedColumn[] columns, int size, int bits) {
    long[] keys = new long[size];
    for (RankedColumn column : columns) {
      pack(column.ranks, column.bits(), keys);
    }
    long[] spare = new long[size];
    for (int shift = 0; shift < bits; shift += DIGIT) {
      distribute(keys, spare, shift);
      long[] sorted = spare;
      spare = keys;
      keys = sorted;
    }
    return new PackedTuples(columns, keys);
  }

  private static void pack(int[] ranks, int bits, long[] keys) {
    for (int row = 0; row < keys.length; row++) {
      keys[row] = (keys[row] << bits) | ranks[row];
    }
  }

  private static void distribute(long[] from, long[] to, int shift) {
    int[] starts = new int[(1 << DIGIT) + 1];
    for (long key : from) {
      starts[(int) ((key >>> shift) & mask(DIGIT)) + 1]++;
    }
    for (int digit = 1; digit < starts.length; digit++) {
      starts[digit] += starts[digit - 1];
    }
    for (long key : from) {
      to[starts[(int) ((key >>> shift) & mask(DIGIT))]++] = key;
    }
  }

  private static long mask(int bits) {
    return (1L << bits) - 1;
  }

  @Override
  public boolean next(long[] tuple) {
    if (position == keys.length) {
      return false;
    }
    long key = keys[position++];
    for (int column = columns.length - 1; column >= 0; column--) {
      tuple[column] = columns[column].ids[(int) (key & mask(bits[column]))];
      key >>>= bits[column];
    }
    return true;
  }
}
