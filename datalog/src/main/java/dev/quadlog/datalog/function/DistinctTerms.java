package dev.quadlog.datalog.function;

import dev.quadlog.common.RadixSort;
import dev.quadlog.datalog.table.Batch;

/**
 * Lets an expression run once for each different id of a column, in the order of the ids. It then
 * reads each page of the dictionary once.
 */
final class DistinctTerms {
  private final RadixSort sort = new RadixSort();
  private final Batch different = new Batch(1);
  private final Batch scattered = new Batch(2);

  /** For each row, the place of its id among the different ones. */
  private int[] places = {};

  static boolean ascend(long[] ids, int size) {
    int row = 1;
    while (row < size && ids[row - 1] < ids[row]) {
      row++;
    }
    return row >= size;
  }

  /** The different ids, ascending. */
  Batch gather(long[] ids, int size) {
    int[] order = sort.order(new long[][] {ids}, size);
    long[] gathered = different.resize(size).column(0);
    places = places.length < size ? new int[size] : places;
    int count = 0;
    for (int i = 0; i < size; i++) {
      if (count == 0 || gathered[count - 1] != ids[order[i]]) {
        gathered[count++] = ids[order[i]];
      }
      places[order[i]] = count - 1;
    }
    scattered.resize(size);
    return different.resize(count);
  }

  /** Two columns with a row for each different id, as two with a row for each original one. */
  Batch scatter(Batch results) {
    for (int column = 0; column < scattered.width(); column++) {
      long[] from = results.column(column);
      long[] to = scattered.column(column);
      for (int row = 0; row < scattered.size(); row++) {
        to[row] = from[places[row]];
      }
    }
    return scattered;
  }
}
