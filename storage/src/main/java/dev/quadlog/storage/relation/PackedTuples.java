package dev.quadlog.storage.relation;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Tuples that are sorted as single numbers. Ids differ only in their kind and their low bits, so a
 * whole tuple usually fits 63 bits, and sorting and reading it then touch memory in sequence.
 */
final class PackedTuples implements SortedTuples {
  /** From this bit up, an id has its kind and the sign of an integer. */
  private static final int HIGH = 58;

  private static final int DIGIT = 11;

  /** How a column is packed: the bits that vary at either end, and those that all values share. */
  private record Layout(int lowBits, int highBits, long shared) {
    static Layout of(long[] column, int size) {
      long varying = 0;
      for (int row = 0; row < size; row++) {
        varying |= column[row] ^ column[0];
      }
      int lowBits = Block.bitsFor(varying & mask(HIGH));
      int highBits = Block.bitsFor(varying >>> HIGH);
      return new Layout(lowBits, highBits, column[0] & ~(mask(lowBits) | (mask(highBits) << HIGH)));
    }

    int bits() {
      return lowBits + highBits;
    }

    long pack(long value) {
      return (((value >>> HIGH) & mask(highBits)) << lowBits) | (value & mask(lowBits));
    }

    long unpack(long packed) {
      return shared | (((packed >>> lowBits) & mask(highBits)) << HIGH) | (packed & mask(lowBits));
    }
  }

  private final Layout[] layouts;
  private final long[] keys;
  private int position;

  private PackedTuples(Layout[] layouts, long[] keys) {
    this.layouts = layouts;
    this.keys = keys;
  }

  /** Null if the tuples are too wide, or too few to gain. */
  static @Nullable PackedTuples sort(long[][] columns, int size) {
    if (size < 1 << DIGIT) {
      return null;
    }
    Layout[] layouts =
        Arrays.stream(columns).map(column -> Layout.of(column, size)).toArray(Layout[]::new);
    int bits = Arrays.stream(layouts).mapToInt(Layout::bits).sum();
    if (bits >= Long.SIZE) {
      return null;
    }
    long[] keys = new long[size];
    for (int column = 0; column < columns.length; column++) {
      pack(columns[column], layouts[column], keys);
    }
    long[] spare = new long[size];
    for (int shift = 0; shift < bits; shift += DIGIT) {
      distribute(keys, spare, shift);
      long[] sorted = spare;
      spare = keys;
      keys = sorted;
    }
    return new PackedTuples(layouts, keys);
  }

  private static void pack(long[] column, Layout layout, long[] keys) {
    for (int row = 0; row < keys.length; row++) {
      keys[row] = (keys[row] << layout.bits()) | layout.pack(column[row]);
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
    for (int column = layouts.length - 1; column >= 0; column--) {
      tuple[column] = layouts[column].unpack(key);
      key >>>= layouts[column].bits();
    }
    return true;
  }
}
