package dev.quadlog.datalog.exec;

import dev.quadlog.common.RadixSort;
import dev.quadlog.datalog.ast.Modifiers;
import dev.quadlog.datalog.table.Batch;
import dev.quadlog.datalog.table.Identity;
import dev.quadlog.datalog.table.OrderKey;
import dev.quadlog.datalog.table.Table;
import dev.quadlog.datalog.table.TermOrder;
import dev.quadlog.datalog.table.Terms;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Sorts rows in the heap, by ranking the different terms of each key and sorting the ranks, so each
 * term is decoded at most once. Rows whose keys tie are ordered by the identity of their terms,
 * column by column, so the result does not depend on the order in which they came.
 */
final class RankSort {
  /** What a row takes in the radix sort. */
  private static final int BYTES_PER_ROW = 24;

  private final List<Modifiers.SortKey> keys;
  private final Executor executor;

  RankSort(List<Modifiers.SortKey> keys, Executor executor) {
    this.keys = keys;
    this.executor = executor;
  }

  /** The heap that each row takes during a sort, apart from its decoded terms. */
  static long bytesPerRow(int keys, int width) {
    return BYTES_PER_ROW + (keys + 2L * width) * Long.BYTES;
  }

  /** A new table with the {@code first} rows of some others, which are released. */
  Table sort(List<Table> tables, long first) {
    int width = tables.get(0).arity();
    int size = tables.stream().mapToInt(Table::size).sum();
    long scratch = size * bytesPerRow(keys.size(), width);
    executor.budget.charge(scratch);
    Batch rows = new Batch(width).resize(size);
    int start = 0;
    for (Table table : tables) {
      table.read(0, table.size(), rows.columns(), start);
      start += table.size();
      table.release();
    }
    Table sorted = new Table(width, executor.budget);
    sorted.appendAll(rows, order(rows), (int) Math.min(first, size));
    executor.budget.release(scratch);
    return sorted;
  }

  private int[] order(Batch rows) {
    List<long[]> ranks = new ArrayList<>();
    keys.forEach(key -> ranks.add(keyRanks(rows, key)));
    RadixSort radix = new RadixSort();
    int[] order = radix.order(ranks.toArray(long[][]::new), rows.size());
    // Most often the first column settles all ties, and the others need no ranks.
    for (int columns = 0; columns < rows.width() && hasTies(ranks, order, rows.size()); ) {
      for (int end = Math.min(rows.width(), 2 * columns + 1); columns < end; columns++) {
        ranks.add(identityRanks(rows.column(columns), rows.size()));
      }
      order = radix.order(ranks.toArray(long[][]::new), rows.size());
    }
    return order;
  }

  private static boolean hasTies(List<long[]> ranks, int[] order, int size) {
    for (int i = 1; i < size; i++) {
      int column = 0;
      while (column < ranks.size()
          && ranks.get(column)[order[i]] == ranks.get(column)[order[i - 1]]) {
        column++;
      }
      if (column == ranks.size()) {
        return true;
      }
    }
    return false;
  }

  private long[] keyRanks(Batch rows, Modifiers.SortKey key) {
    long[] ids = rows.column(key.column());
    int size = rows.size();
    TermOrder order = executor.terms.order();
    int spellingBits = order.commonSpellingBits(ids, size);
    long[] ranks =
        spellingBits >= 0
            ? Arrays.stream(ids, 0, size).map(id -> id >>> spellingBits).toArray()
            : new Ranks<>(
                    executor, order::ofIds, id -> OrderKey.of(id, executor.terms), OrderKey::bytes)
                .of(ids, size);
    for (int row = 0; key.descending() && row < size; row++) {
      ranks[row] = Long.MAX_VALUE - ranks[row];
    }
    return ranks;
  }

  private long[] identityRanks(long[] ids, int size) {
    Terms terms = executor.terms;
    return Arrays.stream(ids, 0, size).noneMatch(id -> Identity.needsText(id, terms))
        ? ids
        : new Ranks<>(
                executor,
                (one, other) -> Identity.ofIds(one, other, terms),
                id -> Identity.of(id, terms),
                Identity::bytes)
            .of(ids, size);
  }
}
