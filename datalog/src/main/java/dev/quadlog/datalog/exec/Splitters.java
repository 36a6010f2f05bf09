package dev.quadlog.datalog.exec;

import dev.quadlog.datalog.ast.Modifiers;
import dev.quadlog.datalog.table.Batch;
import dev.quadlog.datalog.table.OrderKey;
import dev.quadlog.datalog.table.Table;
import dev.quadlog.datalog.table.Terms;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Rows in ascending order that cut all others into ranges. The rows that equal a splitter have a
 * range of their own, so every other range is smaller than the whole however many rows are alike.
 */
final class Splitters {
  private final List<Modifiers.SortKey> keys;
  private final RowBound[] rows;

  /** Takes the last of every {@code stride} rows of a sorted sample. */
  Splitters(Table sample, int stride, List<Modifiers.SortKey> keys, Terms terms) {
    this.keys = keys;
    rows = new RowBound[sample.size() / stride];
    Arrays.setAll(
        rows,
        i ->
            new RowBound(sample.read((i + 1) * stride - 1, new long[sample.arity()]), keys, terms));
  }

  int ranges() {
    return 2 * rows.length + 1;
  }

  static boolean holdsEqualRows(int range) {
    return range % 2 == 1;
  }

  /** The numbers of a batch's rows in each range. */
  IntArrayList[] divide(Batch batch, Terms terms) {
    IntArrayList[] members = new IntArrayList[ranges()];
    Arrays.setAll(members, unused -> new IntArrayList());
    @Nullable OrderKey[] own = new OrderKey[keys.size()];
    for (int row = 0; row < batch.size(); row++) {
      Arrays.fill(own, null);
      members[rangeOf(batch, row, own, terms)].add(row);
    }
    return members;
  }

  private int rangeOf(Batch batch, int row, @Nullable OrderKey[] own, Terms terms) {
    int low = 0;
    for (int high = rows.length; low < high; ) {
      int middle = (low + high) >>> 1;
      int order = rows[middle].placeOf(batch, row, own, terms);
      if (order == 0) {
        return 2 * middle + 1;
      }
      low = order > 0 ? middle + 1 : low;
      high = order > 0 ? high : middle;
    }
    return 2 * low;
  }
}
