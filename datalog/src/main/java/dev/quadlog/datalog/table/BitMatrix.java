package dev.quadlog.datalog.table;

import dev.quadlog.common.MemoryBudget;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A set of tuples with one bit for each combination of values in some ranges. Ids are dense, so for
 * a set of nodes or a closure it is small enough to stay in the processor's cache, as no hash table
 * is.
 */
final class BitMatrix {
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
   * For the rows of a table, with room for one more tuple and for growth; null if they are sparse,
   * or the heap is full.
   */
  static @Nullable BitMatrix of(Table table, long[] next, MemoryBudget budget) {
    long[] least = Arrays.copyOf(next, table.arity());
    long[] greatest = least.clone();
    table.forEach(
        tuple -> {
          for (int column = 0; column < tuple.length; column++) {
            least[column] = Math.min(least[column], tuple[column]);
            greatest[column] = Math.max(greatest[column], tuple[column]);
          }
        });
    long[] spans = new long[least.length];
    double bits = 1;
    for (int column = 0; column < spans.length; column++) {
      // One column may treble, since a scan fills it in order and each growth reads all rows.
      long range = greatest[column] - least[column];
      long room = (range + 7) / (spans.length == 1 ? 1 : 8);
      least[column] -= room;
      spans[column] = range + 2 * room + 1;
      // Ids of different kinds lie so far apart that a span can overflow.
      bits *= (double) range + 2.0 * (double) room + 1;
    }
    if (bits > (double) (FREE_BITS + BITS_PER_ROW * table.size())
        || budget.shouldSpill((long) bits / Byte.SIZE)) {
      return null;
    }
    BitMatrix matrix = new BitMatrix(least, spans, (long) bits);
    table.forEach(tuple -> matrix.add(matrix.place(tuple)));
    return matrix;
  }

  long bytes() {
    return (long) words.length * Long.BYTES;
  }

  /** The bit of a tuple, or -1 if it is out of range. */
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

  boolean has(long place) {
    return place >= 0 && (words[(int) (place >>> 6)] & (1L << place)) != 0;
  }

  /** Sets a bit, and says whether it was clear. */
  boolean add(long place) {
    boolean absent = !has(place);
    words[(int) (place >>> 6)] |= 1L << place;
    return absent;
  }
}
