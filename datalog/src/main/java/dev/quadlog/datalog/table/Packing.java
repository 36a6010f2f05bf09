package dev.quadlog.datalog.table;

import java.util.Arrays;

/**
 * Fits a tuple into one word. The ids of a column are mostly of one kind and close together, so
 * they share their high bits with those of a model tuple, and only the low bits are kept.
 */
final class Packing {
  private final int bits;
  private final long[] highBits;

  Packing(long[] model, int arity) {
    bits = (Long.SIZE - 1) / Math.max(1, arity);
    highBits = new long[arity];
    Arrays.setAll(highBits, column -> Math.max(0, model[column]) >>> bits << bits);
  }

  /** The word for a tuple, or a negative number if it does not fit. */
  long pack(long[] tuple) {
    long code = 0;
    for (int column = 0; column < highBits.length; column++) {
      long low = tuple[column] ^ highBits[column];
      if (low >>> bits != 0) {
        return -1;
      }
      code = (code << bits) | low;
    }
    return code;
  }

  /** Likewise for the rows of some columns. */
  void pack(long[][] columns, int size, long[] codes) {
    Arrays.fill(codes, 0, size, 0);
    for (int column = 0; column < highBits.length; column++) {
      long[] values = columns[column];
      long high = highBits[column];
      for (int row = 0; row < size; row++) {
        long low = values[row] ^ high;
        long misfit = (codes[row] | low | -(low >>> bits)) >> (Long.SIZE - 1);
        codes[row] = (codes[row] << bits) | low | misfit;
      }
    }
  }

  /** Fills a tuple from its word, and returns it. */
  long[] unpack(long code, long[] tuple) {
    long rest = code;
    for (int column = highBits.length - 1; column >= 0; column--) {
      tuple[column] = highBits[column] | (rest & ~(-1L << bits));
      rest >>>= bits;
    }
    return tuple;
  }
}
