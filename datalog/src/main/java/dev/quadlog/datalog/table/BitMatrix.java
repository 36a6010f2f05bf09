package dev.quadlog.datalog.table;

import dev.quadlog.common.MemoryBudget;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.Arrays;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A set of tuples with one bit for each combination of values in some ranges. Ids are dense, so for
 * a set of nodes or a closure it is small enough to stay in the processor's cache, as no hash table
 * is.
 */
final class BitMatrix {
  private static final VarHandle WORD = MethodHandles.arrayElementVarHandle(long[].class);

  /** A hash table would take as many. */
  private static final long BITS_PER_ROW = 128;

  private static final long FREE_BITS = 1 << 23;

  private final long[] least;
  private final long[] spans;
  private final long[] words;

  private BitMatrix(long[] least, long[] spans, long bits) {
    this.least = least;
    this.spans = spans;
    words = new long[(int) (bits >>> 6) + 1];
  }

  /**
   * An empty matrix that covers an older one and the given ranges, with room for growth; null if so
   * many rows would be sparse in it, or the heap is full.
   */
  static @Nullable BitMatrix covering(
      @Nullable BitMatrix old, long[] lows, long[] highs, long rows, MemoryBudget budget) {
    // A matrix that was outgrown once is likely to be again, and each copy costs all its rows.
    BitMatrix ample =
        old == null && lows.length > 1 ? null : covering(old, lows, highs, rows, budget, 1);
    return ample != null ? ample : covering(old, lows, highs, rows, budget, 8);
  }

  /** Each range that grows gets one more of so many parts of its span. */
  private static @Nullable BitMatrix covering(
      @Nullable BitMatrix old,
      long[] lows,
      long[] highs,
      long rows,
      MemoryBudget budget,
      int parts) {
    long[] least = new long[lows.length];
    long[] spans = new long[lows.length];
    double bits = 1;
    for (int column = 0; column < spans.length; column++) {
      long oldLow = old == null ? Long.MAX_VALUE : old.least[column];
      long oldHigh = old == null ? Long.MIN_VALUE : old.least[column] + old.spans[column] - 1;
      long low = Math.min(oldLow, lows[column]);
      long high = Math.max(oldHigh, highs[column]);

      long room = (high - low + 7) / parts;
      long below = low < oldLow ? room : 0;
      long above = high > oldHigh ? room : 0;
      least[column] = low - below;
      spans[column] = high - low + below + above + 1;
      // Ids of different kinds lie so far apart that a span can overflow.
      bits *= (double) (high - low) + (double) below + (double) above + 1;
    }
    return bits > (double) (FREE_BITS + BITS_PER_ROW * rows)
            || !budget.hasRoom((long) bits / Byte.SIZE)
        ? null
        : new BitMatrix(least, spans, (long) bits);
  }

  long bytes() {
    return (long) words.length * Long.BYTES;
  }

  /** The bit of a tuple, or a negative number if it is out of range. */
  long place(long[] tuple) {
    long place = 0;
    for (int column = 0; column < spans.length; column++) {
      long offset = tuple[column] - least[column];
      if (offset < 0 || offset >= spans[column]) {
        return -1;
      }
      place = place * spans[column] + offset;
    }
    return place;
  }

  /** Likewise for the rows of some columns. */
  void place(long[][] columns, int size, long[] places) {
    Arrays.fill(places, 0, size, 0);
    for (int column = 0; column < spans.length; column++) {
      long[] values = columns[column];
      long low = least[column];
      long span = spans[column];
      for (int row = 0; row < size; row++) {
        long offset = values[row] - low;
        long outside = (places[row] | offset | (span - 1 - offset)) >> (Long.SIZE - 1);
        places[row] = (places[row] * span + offset) | outside;
      }
    }
  }

  boolean has(long place) {
    return (words[(int) (place >>> 6)] & (1L << place)) != 0;
  }

  /** Sets a bit, and says whether it was clear. If {@code shared}, other threads may do so too. */
  boolean add(long place, boolean shared) {
    if (has(place)) {
      return false;
    } else if (shared) {
      long before = (long) WORD.getAndBitwiseOr(words, (int) (place >>> 6), 1L << place);
      return (before & (1L << place)) == 0;
    }
    words[(int) (place >>> 6)] |= 1L << place;
    return true;
  }

  /** Hands over each tuple in an array that is reused. */
  void forEach(Consumer<long[]> action) {
    long[] tuple = new long[spans.length];
    for (int word = 0; word < words.length; word++) {
      for (long bits = words[word]; bits != 0; bits &= bits - 1) {
        long place = ((long) word << 6) + Long.numberOfTrailingZeros(bits);
        for (int column = spans.length - 1; column > 0; column--) {
          tuple[column] = least[column] + place % spans[column];
          place /= spans[column];
        }
        tuple[0] = least[0] + place;
        action.accept(tuple);
      }
    }
  }
}
