package dev.quadlog.datalog.exec;

import dev.quadlog.common.MemoryBudget;
import dev.quadlog.datalog.function.Accumulator;
import dev.quadlog.datalog.plan.Operator;
import dev.quadlog.datalog.table.Batch;
import dev.quadlog.datalog.table.Table;
import it.unimi.dsi.fastutil.HashCommon;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The groups that one thread holds in memory. Once they fill its share, the rows of further groups
 * are divided by their keys among some tables, which may lie on disk, and are folded later.
 */
final class Groups {
  static final int PARTITIONS = 16;

  /** Stands for an argument that does not count, since DISTINCT has seen it. It is no id. */
  static final long SKIPPED = -2;

  private final Operator.Group group;
  private final Executor executor;
  private final MemoryBudget account;
  private final Table keys;
  private final List<Supplier<Accumulator>> factories;

  /** For each group, one for each aggregate. */
  private final List<Accumulator> accumulators = new ArrayList<>();

  /** The numbers of the groups in each partition, and the rows that found no room. */
  private final IntArrayList[] members = new IntArrayList[PARTITIONS];

  private final @Nullable Table[] overflow = new Table[PARTITIONS];

  /** Seeds the hash, so that the rows of one partition divide again. */
  private final int depth;

  private int[] numbers = {};
  private long uncharged;
  private boolean full;

  Groups(Operator.Group group, Executor executor, int depth) {
    this.group = group;
    this.executor = executor;
    this.depth = depth;
    account = executor.budget.portion();
    keys = new Table(group.key().size(), account);
    factories =
        group.aggregations().stream()
            .map(fold -> Accumulator.factory(fold, executor.terms, account))
            .toList();
    Arrays.setAll(members, unused -> new IntArrayList());
  }

  /** Folds rows of keys followed by arguments. */
  void addAll(Batch rows) {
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
        putAside(rows, row, tuple);
      }
    }
    int folds = factories.size();
    for (int fold = 0; fold < folds; fold++) {
      long[] values = rows.column(keys.arity() + fold);
      for (int row = 0; row < rows.size(); row++) {
        if (numbers[row] >= 0 && values[row] != SKIPPED) {
          accumulators.get(numbers[row] * folds + fold).add(values[row]);
        }
      }
    }
  }

  private int obtain(long[] key) {
    int known = keys.size();
    int number = keys.intern(key);
    if (number == known) {
      factories.forEach(factory -> accumulators.add(factory.get()));
      members[partitionOf(key)].add(number);
      uncharged += (long) factories.size() * Accumulator.BYTES;
      if (uncharged > MemoryBudget.SMALL_CHARGE) {
        account.charge(uncharged);
        uncharged = 0;
      }
      full = account.used() > account.operatorShare() / executor.workers.threads();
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

  /** Takes in one partition of what several threads have folded or put aside. */
  void combine(List<Groups> parts, int partition) {
    long[] key = new long[keys.arity()];
    int folds = factories.size();
    for (Groups part : parts) {
      IntArrayList theirs = part.members[partition];
      for (int i = 0; i < theirs.size(); i++) {
        int from = theirs.getInt(i);
        int to = obtain(part.keys.read(from, key));
        for (int fold = 0; fold < folds; fold++) {
          accumulators.get(to * folds + fold).combine(part.accumulators.get(from * folds + fold));
        }
      }
    }
    parts.forEach(part -> addAll(part.overflow[partition]));
  }

  private void addAll(@Nullable Table rows) {
    if (rows != null) {
      rows.forEachBatch(
          batch -> {
            executor.cancellation.check();
            addAll(batch);
          });
      rows.release();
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
            fold < 0
                ? keys.get(number, places[column])
                : accumulators.get(number * factories.size() + fold).result();
      }
      results.append(row);
    }
    release();
    for (Table rows : overflow) {
      if (rows != null) {
        Groups rest = new Groups(group, executor, depth + 1);
        rest.addAll(rows);
        rest.finish(places, results);
      }
    }
  }

  void release() {
    accumulators.clear();
    keys.release();
    account.releaseAll();
  }
}
