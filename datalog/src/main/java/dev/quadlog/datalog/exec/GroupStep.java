package dev.quadlog.datalog.exec;

import dev.quadlog.common.Cancellation;
import dev.quadlog.common.MemoryBudget;
import dev.quadlog.datalog.ast.Aggregation;
import dev.quadlog.datalog.ast.Variable;
import dev.quadlog.datalog.function.Accumulator;
import dev.quadlog.datalog.function.Evaluator;
import dev.quadlog.datalog.function.ExpressionCompiler;
import dev.quadlog.datalog.plan.Operator;
import dev.quadlog.datalog.table.Batch;
import dev.quadlog.datalog.table.Table;
import dev.quadlog.datalog.table.Terms;
import it.unimi.dsi.fastutil.HashCommon;
import it.unimi.dsi.fastutil.ints.Int2ObjectArrayMap;
import it.unimi.dsi.fastutil.ints.Int2ObjectMap;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * Aggregates by hashing. Once the groups fill their share of the memory, the rows of further ones
 * are divided by their keys among some tables, which may lie on disk, and each of those gets a
 * round of its own.
 */
final class GroupStep extends Blocking {
  private static final int PARTITIONS = 16;

  /** One aggregate, with an accumulator for each group. */
  private record Fold(
      Aggregation aggregation,
      Supplier<Accumulator> factory,
      Table seen,
      List<Accumulator> groups) {}

  private final List<Aggregation> aggregations;
  private final Terms terms;
  private final MemoryBudget budget;
  private final Cancellation cancellation;
  private final int[] keyColumns;
  private final Evaluator[] arguments;

  /** For each output column, its place among the keys followed by the folds. */
  private final int[] places;

  /** The keys, followed by the values of the folds. */
  private final Table results;

  private final Deque<Table> waiting = new ArrayDeque<>();
  private Round round;

  GroupStep(
      Operator.Group group,
      List<Variable> output,
      Step child,
      ExpressionCompiler expressions,
      Terms terms,
      MemoryBudget budget,
      Cancellation cancellation) {
    super(child, output.size());
    this.terms = terms;
    this.budget = budget;
    this.cancellation = cancellation;
    aggregations = group.aggregations();
    List<Variable> layout = group.child().output();
    keyColumns = group.key().stream().mapToInt(layout::indexOf).toArray();
    arguments =
        aggregations.stream()
            .map(fold -> expressions.compile(fold.argument(), layout))
            .toArray(Evaluator[]::new);
    List<Variable> all =
        Stream.concat(group.key().stream(), aggregations.stream().map(Aggregation::result))
            .toList();
    places = output.stream().mapToInt(all::indexOf).toArray();
    results = new Table(all.size(), budget);
    round = new Round(0);
  }

  /** The groups that are in memory together. Its rows are keys followed by arguments. */
  private final class Round {
    final MemoryBudget account = budget.portion();
    final Table groups = new Table(keyColumns.length, account);
    final Fold[] folds =
        aggregations.stream()
            .map(
                fold ->
                    new Fold(
                        fold,
                        Accumulator.factory(fold, terms, account),
                        new Table(2, account),
                        new ArrayList<>()))
            .toArray(Fold[]::new);
    final Int2ObjectMap<Table> partitions = new Int2ObjectArrayMap<>();
    final long[] member = new long[2];

    /** Seeds the hash, so that the rows of one partition divide again. */
    final int number;

    boolean full;

    Round(int number) {
      this.number = number;
    }

    void add(long[] row) {
      if (full && !groups.contains(row)) {
        partitionOf(row).append(row);
        return;
      }
      int group = groups.intern(row);
      for (int i = 0; i < folds.length; i++) {
        Fold fold = folds[i];
        if (group == fold.groups().size()) {
          account.charge(Accumulator.BYTES);
          fold.groups().add(fold.factory().get());
        }
        member[0] = group;
        member[1] = row[keyColumns.length + i];
        if (!fold.aggregation().distinct() || fold.seen().add(member)) {
          fold.groups().get(group).add(member[1]);
        }
      }
      full |= account.used() > budget.operatorShare();
    }

    Table partitionOf(long[] row) {
      long hash = number;
      for (int i = 0; i < keyColumns.length; i++) {
        hash = HashCommon.murmurHash3(hash ^ row[i]);
      }
      return partitions.computeIfAbsent(
          Math.floorMod(hash, PARTITIONS), unused -> new Table(results.arity(), budget));
    }

    void end() {
      long[] row = new long[results.arity()];
      for (int group = 0; group < groups.size(); group++) {
        cancellation.check();
        groups.read(group, row);
        for (int i = 0; i < folds.length; i++) {
          row[keyColumns.length + i] = folds[i].groups().get(group).result();
        }
        results.append(row);
      }
      account.releaseAll();
      partitions.values().forEach(waiting::push);
    }
  }

  @Override
  void consume(Batch rows) {
    long[] tuple = new long[results.arity()];
    for (int row = 0; row < rows.size(); row++) {
      rows.copyRow(row, keyColumns, tuple);
      for (int i = 0; i < arguments.length; i++) {
        tuple[keyColumns.length + i] = arguments[i].id(rows, row);
      }
      round.add(tuple);
    }
  }

  @Override
  int finish() {
    round.end();
    for (Table rows = waiting.poll(); rows != null; rows = waiting.poll()) {
      round = new Round(round.number + 1);
      rows.forEach(
          row -> {
            cancellation.check();
            round.add(row);
          });
      rows.release();
      round.end();
    }
    round = new Round(0);
    return results.size();
  }

  @Override
  long get(int row, int column) {
    return results.get(row, places[column]);
  }
}
