package dev.quadlog.storage.relation;

import dev.quadlog.common.RadixSort;
import java.util.Iterator;
import java.util.List;

/** Tuples in ascending order, read once. A tuple may repeat. */
@FunctionalInterface
public interface SortedTuples {
  /** Fills {@code tuple} with the next one, or returns false at the end. */
  boolean next(long[] tuple);

  /** Sorts the first {@code size} rows of some columns. */
  static SortedTuples sort(long[][] columns, int size) {

    int[] order = new RadixSort().order(columns, size);
    return new SortedTuples() {
      private int position;

      @Override
      public boolean next(long[] tuple) {
        if (position == size) {
          return false;
        }
        int row = order[position++];
        for (int column = 0; column < columns.length; column++) {
          tuple[column] = columns[column][row];
        }
        return true;
      }
    };
  }

  /** Just {@code only}. */
  static SortedTuples of(long[] only) {
    Iterator<long[]> rest = List.of(only).iterator();
    return tuple -> {
      boolean more = rest.hasNext();
      if (more) {
        System.arraycopy(rest.next(), 0, tuple, 0, tuple.length);
      }
      return more;
    };
  }
}
