package dev.quadlog.datalog.exec;

import dev.quadlog.datalog.ast.Modifiers;
import dev.quadlog.datalog.table.Batch;
import dev.quadlog.datalog.table.Identity;
import dev.quadlog.datalog.table.OrderKey;
import dev.quadlog.datalog.table.TermOrder;
import dev.quadlog.datalog.table.Terms;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One row of a sort with its keys decoded, which other rows are compared with. Threads may share
 * it.
 */
final class RowBound {
  private final List<Modifiers.SortKey> keys;
  private final long[] row;
  private final OrderKey[] decoded;

  RowBound(long[] row, List<Modifiers.SortKey> keys, Terms terms) {
    this.keys = keys;
    this.row = row;
    decoded =
        keys.stream().map(key -> OrderKey.of(row[key.column()], terms)).toArray(OrderKey[]::new);
  }

  /** Whether every row with this id as its leading key comes after the bound. */
  boolean precedes(long id, Terms terms) {
    int order = terms.order().compare(id, row[keys.get(0).column()]);
    return keys.get(0).descending() ? order < 0 : order > 0;
  }

  /**
   * The place of another row against the bound, in the order of {@link RankSort}.
   *
   * @param own takes that row's keys when they are first decoded
   */
  int placeOf(Batch batch, int other, @Nullable OrderKey[] own, Terms terms) {
    for (int i = 0; i < own.length; i++) {
      Modifiers.SortKey key = keys.get(i);
      long id = batch.column(key.column())[other];
      int order = terms.order().ofIds(id, row[key.column()]);
      if (order == TermOrder.UNKNOWN) {
        OrderKey known = own[i];
        known = known != null ? known : OrderKey.of(id, terms);
        own[i] = known;
        order = known.compareTo(decoded[i]);
      }
      if (order != 0) {
        return key.descending() ? -order : order;
      }
    }
    for (int column = 0; column < row.length; column++) {
      int order = Identity.compare(batch.column(column)[other], row[column], terms);
      if (order != 0) {
        return order;
      }
    }
    return 0;
  }
}
