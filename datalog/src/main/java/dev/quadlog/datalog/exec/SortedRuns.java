package dev.quadlog.datalog.exec;

import dev.quadlog.common.Cancellation;
import dev.quadlog.common.MemoryBudget;
import dev.quadlog.datalog.ast.Modifiers;
import dev.quadlog.datalog.table.OrderKey;
import dev.quadlog.datalog.table.Table;
import dev.quadlog.datalog.table.Terms;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.PriorityQueue;

/**
 * Rows that were sorted a part at a time, and their merge. Of rows that tie, the earlier stays
 * first.
 */
final class SortedRuns {
  private final List<Modifiers.SortKey> keys;
  private final Terms terms;
  private final Table rows;
  private final IntArrayList ends = new IntArrayList();

  /** The first row of a run that has not been merged. */
  private final class Head {
    final int end;
    final OrderKey[] order = new OrderKey[keys.size()];
    int row;

    Head(int start, int end) {
      this.end = end;
      row = start;
      Arrays.setAll(order, i -> OrderKey.of(id(i, row), terms));
    }

    boolean advance() {
      row++;
      for (int i = 0; row < end && i < order.length; i++) {
        order[i] = id(i, row) == id(i, row - 1) ? order[i] : OrderKey.of(id(i, row), terms);
      }
      return row < end;
    }
  }

  SortedRuns(int width, List<Modifiers.SortKey> keys, Terms terms, MemoryBudget budget) {
    this.keys = keys;
    this.terms = terms;
    rows = new Table(width, budget);
  }

  private long id(int key, int row) {
    return rows.get(row, keys.get(key).column());
  }

  boolean isEmpty() {
    return ends.isEmpty();
  }

  /** Adds a run of at least one row. */
  void add(Table run, int[] order, int size) {
    long[] tuple = new long[rows.arity()];
    for (int i = 0; i < size; i++) {
      rows.append(run.read(order[i], tuple));
    }
    ends.add(rows.size());
  }

  /** Fills a table with the {@code first} rows. Nothing else may be called afterwards. */
  void merge(Table target, long first, Cancellation cancellation) {
    PriorityQueue<Head> heads = new PriorityQueue<>(this::compare);
    for (int run = 0; run < ends.size(); run++) {
      heads.add(new Head(run == 0 ? 0 : ends.getInt(run - 1), ends.getInt(run)));
    }
    long[] tuple = new long[rows.arity()];
    for (Head least = heads.poll(); least != null && target.size() < first; least = heads.poll()) {
      cancellation.check();
      target.append(rows.read(least.row, tuple));
      if (least.advance()) {
        heads.add(least);
      }
    }
    rows.release();
  }

  private int compare(Head one, Head other) {
    for (int i = 0; i < keys.size(); i++) {
      int order = id(i, one.row) == id(i, other.row) ? 0 : one.order[i].compareTo(other.order[i]);
      if (order != 0) {
        return keys.get(i).descending() ? -order : order;
      }
    }
    return Integer.compare(one.row, other.row);
  }
}
