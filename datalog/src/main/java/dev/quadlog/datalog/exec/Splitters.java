package dev.quadlog.datalog.exec;

import dev.quadlog.datalog.ast.Modifiers;
import dev.quadlog.datalog.table.Batch;
import dev.quadlog.datalog.table.Identity;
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
  private final long[][] rows;
  private final OrderKey[][] decoded;

  /** Takes the last of every {@code stride} rows of a sorted sample. */
  Splitters(Table sample, int stride, List<Modifiers.SortKey> keys, Terms terms) {
    this.keys = keys;
    rows = new long[sample.size() / stride][];
    Arrays.setAll(rows, i -> sample.read((i + 1) * stride - 1, new long[sample.arity()]));
    decoded = new OrderKey[rows.length][];
    Arrays.setAll(
        decoded,
        i ->
            keys.stream()
                .map(k -> OrderKey.of(rows[i][k.column()], terms))
                .toArray(OrderKey[]::new));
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
      int order = compare(batch, row, own, middle, terms);
      if (order == 0) {
        return 2 * middle + 1;
      }
      low = order > 0 ? middle + 1 : low;
      high = order > 0 ? high : middle;
    }
    return 2 * low;
  }

  /** In the order of {@link RankSort}. The row's {@code own} keys are decoded when first needed. */
  private int compare(Batch batch, int row, @Nullable OrderKey[] own, int splitter, Terms terms) {
    for (int i = 0; i < own.length; i++) {
      Modifiers.SortKey key = keys.get(i);
      long id = batch.column(key.column())[row];
      long bound = rows[splitter][key.column()];
      int order = Long.compare(id, bound);
      if (!OrderKey.isOrderOfIds(id, bound)) {
        OrderKey known = own[i];
        known = known != null ? known : OrderKey.of(id, terms);
        own[i] = known;
        order = known.compareTo(decoded[splitter][i]);
      }
      if (order != 0) {
        return key.descending() ? -order : order;
      }
    }
    for (int column = 0; column < batch.width(); column++) {
      int order = Identity.compare(batch.column(column)[row], rows[splitter][column], terms);
      if (order != 0) {
        return order;
      }
    }
    return 0;
  }
}
