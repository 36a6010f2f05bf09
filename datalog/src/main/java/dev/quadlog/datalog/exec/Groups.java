package dev.quadlog.datalog.exec;

import dev.quadlog.common.MemoryBudget;
import dev.quadlog.datalog.function.Accumulator;
import dev.quadlog.datalog.plan.Operator;
import dev.quadlog.datalog.table.Batch;
import dev.quadlog.datalog.table.Table;
import it.unimi.dsi.fastutil.HashCommon;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The groups that one thread at a time holds in memory. Once they fill their share, the rows of
 * further groups are divided by their keys among some tables, which may lie on disk, and are folded
 * later.
 */
final class Groups {
  static final int PARTITIONS = 16;

  private final Operator.Group group;
  private final Executor executor;
  private final MemoryBudget account;
  private final Table keys;
  private final List<Accumulator> accumulators = new ArrayList<>();

  /** The rows that found no room. */
  private final @Nullable Table[] overflow = new Table[PARTITIONS];

  /** Seeds the hash, so that the rows of one partition divide again. */
  private final int depth;

  private final Batch taken;
  private final int sharers;
  private final int maxGroups;

  private int[] numbers = {};
  private long uncharged;
  private boolean full;

  /** One of so many {@code sharers} of the memory that a grouping may take. */
  Groups(Operator.Group group, Executor executor, int depth, int sharers, int maxGroups) {
    this.sharers = sharers;
    this.maxGroups = maxGroups;
    this.group = group;
    this.executor = executor;
    this.depth = depth;
    account = executor.budget.portion();
    keys = new Table(group.key().size(), account);
    taken = new Batch(Folding.width(group));
    group
        .aggregations()
        .forEach(fold -> accumulators.add(Accumulator.of(fold, executor.terms, account)));
  }

  /** Takes the rows that a source has just folded or, without one, rows that were put aside. */
  void addAll(Batch rows, @Nullable Folding source) {
    numbers = numbers.length < rows.size() ? new int[rows.size()] : numbers;
    long[] tuple = new long[rows.width()];
    keys.prefetch(rows);
    for (int row = 0; row < rows.size(); row++) {
      boolean same = row > 0;
      for (int column = 0; column < keys.arity(); column++) {
        same &= tuple[column] == rows.column(column)[row];
        tuple[column] = rows.column(column)[row];
      }
      numbers[row] = same ? numbers[row - 1] : full ? keys.rowOf(tuple) : obtain(tuple);
      if (numbers[row] < 0) {
        if (source != null) {
          source.settle(row);
        }
        putAside(rows, row, tuple);
      }
    }
    Folding.accumulate(group, accumulators, rows, source, numbers);
  }

  private int obtain(long[] key) {
    int known = keys.size();
    int number = keys.intern(key);
    if (number == known) {
      for (int fold = 0; fold < accumulators.size(); fold++) {
        accumulators.get(fold).addGroup();
      }

      uncharged += (long) accumulators.size() * Accumulator.BYTES;
      if (uncharged > MemoryBudget.SMALL_CHARGE) {
        account.charge(uncharged);
        uncharged = 0;
      }
      full = keys.size() >= maxGroups || account.used() > account.operatorShare() / sharers;
    }
    return number;
  }

  private void putAside(Batch rows, int row, long[] tuple) {
    for (int column = keys.arity(); column < tuple.length; column++) {
      tuple[column] = rows.column(column)[row];
    }
    int partition = partitionOf(tuple);
    Table table = overflow[partition];
    table = table != null ? table : new Table(tuple.length, executor.budget);
    overflow[partition] = table;
    table.append(tuple);
  }

  private int partitionOf(long[] key) {
    long hash = depth;
    for (int i = 0; i < keys.arity(); i++) {
      hash = HashCommon.murmurHash3(hash ^ key[i]);
    }
    return Math.floorMod(hash, PARTITIONS);
  }

  int rowsAside(int partition) {
    Table rows = overflow[partition];
    return rows == null ? 0 : rows.size();
  }

  /** Folds the rows that another table has put aside in one partition. */
  void takeRowsAside(Groups other, int partition) {
    Table rows = other.overflow[partition];
    if (rows != null) {
      addAll(rows);
      rows.clear();
    }
  }

  /** Takes in one partition of what several threads have folded or put aside. */
  void combine(List<Groups> parts, int partition) {
    long[] key = new long[keys.arity()];

    for (Groups part : parts) {
      for (int from = 0; from < part.keys.size(); from++) {
        if (part.partitionOf(part.keys.read(from, key)) == partition) {
          int to = obtain(key);
          for (int fold = 0; fold < accumulators.size(); fold++) {
            accumulators.get(fold).combine(to, part.accumulators.get(fold), from);
          }
        }
      }
    }
    // Rows that were put aside here may belong to the groups that have just come.
    for (int number = 0; number < PARTITIONS; number++) {
      Table rows = overflow[number];
      overflow[number] = null;
      if (rows != null) {
        addAll(rows);
        rows.release();
      }
    }
    parts.forEach(part -> takeRowsAside(part, partition));
  }

  private void addAll(Table rows) {
    for (int from = 0; from < rows.size(); from += Batch.MAX_ROWS) {
      executor.cancellation.check();
      addAll(rows.read(from, Math.min(rows.size(), from + Batch.MAX_ROWS), taken), null);
    }
  }

  /**
   * A row for each group, also for those that were put aside. Nothing else may be called
   * afterwards.
   *
   * @param places for each column, its place among the keys followed by the aggregates
   */
  Table finish(int[] places) {
    Table results = new Table(places.length, executor.budget);
    finish(places, results);
    return results;
  }

  private void finish(int[] places, Table results) {
    long[] row = new long[places.length];
    for (int number = 0; number < keys.size(); number++) {
      executor.cancellation.check();
      for (int column = 0; column < row.length; column++) {
        int fold = places[column] - keys.arity();
        row[column] =
            fold < 0 ? keys.get(number, places[column]) : accumulators.get(fold).result(number);
      }
      results.append(row);
    }
    releaseGroups();
    for (Table rows : overflow) {
      if (rows != null) {
        Groups rest =
            new Groups(group, executor, depth + 1, executor.workers.threads(), Integer.MAX_VALUE);
        rest.addAll(rows);
        rows.release();
        rest.finish(places, results);
      }
    }
  }

  void release() {
    releaseGroups();
    Arrays.stream(overflow).filter(Objects::nonNull).forEach(Table::release);
  }

  private void releaseGroups() {
    accumulators.clear();
    keys.release();
    account.releaseAll();
  }
}
