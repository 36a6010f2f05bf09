package dev.quadlog.datalog.exec;

import static java.util.Objects.requireNonNull;

import dev.quadlog.common.MemoryBudget;
import dev.quadlog.common.Workers;
import dev.quadlog.datalog.ast.Aggregation;
import dev.quadlog.datalog.ast.Call;
import dev.quadlog.datalog.ast.Variable;
import dev.quadlog.datalog.function.Accumulator;
import dev.quadlog.datalog.function.BatchExpression;
import dev.quadlog.datalog.plan.Operator;
import dev.quadlog.datalog.table.Batch;
import dev.quadlog.datalog.table.HashedRows;
import dev.quadlog.datalog.table.Terms;
import dev.quadlog.datalog.table.TupleSet;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Turns the rows of a grouping's child into what its accumulators take, for one thread. The columns
 * are the keys, an argument for each aggregate, the weight, and the bits of computed doubles for
 * each aggregate that takes computed values.
 */
final class Folding {
  private final Operator.Group group;
  private final Workers workers;
  private final Terms terms;
  private final int[] keyColumns;
  private final BatchExpression[] arguments;

  /** For each aggregate, the keys and values that have counted on any thread. */
  private final List<TupleSet> seen;

  private final Batch folded;
  private final HashedRows buffers = new HashedRows();

  Folding(Operator.Group group, Executor lane, List<TupleSet> seen) {
    this.group = group;
    this.seen = seen;
    workers = lane.workers;
    terms = lane.terms;
    List<Variable> layout = group.child().output();
    keyColumns = group.key().stream().mapToInt(layout::indexOf).toArray();
    arguments =
        group.aggregations().stream()
            .map(fold -> lane.expressions.compile(fold.argument(), layout))
            .toArray(BatchExpression[]::new);
    folded = new Batch(width(group));
  }

  /** Empty sets for the aggregates with DISTINCT. */
  static List<TupleSet> newSets(Operator.Group group, MemoryBudget account) {
    return group.aggregations().stream()
        .map(unused -> new TupleSet(group.key().size() + 1, account))
        .toList();
  }

  static int width(Operator.Group group) {
    return weightColumn(group)
        + 1
        + (int) group.aggregations().stream().filter(Folding::hasBits).count();
  }

  private static int weightColumn(Operator.Group group) {
    return group.key().size() + group.aggregations().size();
  }

  private static boolean hasBits(Aggregation fold) {
    return !fold.distinct()
        && fold.argument() instanceof Call
        && switch (fold.kind()) {
          case SUM, AVG, MIN, MAX -> true;
          default -> false;
        };
  }

  /** It is good until the next call. */
  Batch fold(Batch rows) {
    int size = rows.size();
    folded.resize(size);
    for (int i = 0; i < keyColumns.length; i++) {
      System.arraycopy(rows.column(keyColumns[i]), 0, folded.column(i), 0, size);
    }
    int column = weightColumn(group);
    long[] weights = rows.weights();
    if (weights == null) {
      Arrays.fill(folded.column(column), 0, size, 1);
    } else {
      System.arraycopy(weights, 0, folded.column(column), 0, size);
    }
    for (int i = 0; i < arguments.length; i++) {
      long[] values = folded.column(keyColumns.length + i);
      if (hasBits(group.aggregations().get(i))) {
        Batch addends = arguments[i].addends(rows);
        System.arraycopy(addends.column(0), 0, values, 0, size);
        System.arraycopy(addends.column(1), 0, folded.column(++column), 0, size);
      } else {
        System.arraycopy(arguments[i].ids(rows), 0, values, 0, size);
      }
      if (group.aggregations().get(i).distinct()) {
        skipRepeats(values, seen.get(i));
      }
    }
    return folded;
  }

  private void skipRepeats(long[] values, TupleSet counted) {
    long[][] columns = Arrays.copyOf(folded.columns(), keyColumns.length + 1);
    columns[keyColumns.length] = values;
    int fresh = counted.addAll(columns, folded.size(), buffers, !workers.isAlone());
    for (int row = 0, next = 0; row < folded.size(); row++) {
      if (next < fresh && buffers.selected(next) == row) {
        next++;
      } else {
        values[row] = Accumulator.SKIPPED;
      }
    }
  }

  /** Gives ids to the computed values of a folded row, so that it can outlast its batch. */
  void settle(int row) {
    for (int i = 0; i < arguments.length; i++) {
      long[] ids = folded.column(keyColumns.length + i);
      ids[row] =
          ids[row] == BatchExpression.COMPUTED_VALUE ? terms.id(arguments[i].value(row)) : ids[row];
    }
  }

  /**
   * Gives folded rows to the accumulators of a grouping. A row with a negative number is passed
   * over.
   *
   * @param source what has just folded them; null if they are {@link #settle settled}
   */
  static void accumulate(
      Operator.Group group,
      List<Accumulator> accumulators,
      Batch folded,
      @Nullable Folding source,
      int[] numbers) {
    long[] weights = folded.column(weightColumn(group));
    int column = weightColumn(group);
    for (int i = 0; i < accumulators.size(); i++) {
      Aggregation fold = group.aggregations().get(i);
      long[] ids = folded.column(group.key().size() + i);
      long[] bits = hasBits(fold) ? folded.column(++column) : ids;
      int position = i;
      accumulators
          .get(i)
          .addAll(
              numbers,
              ids,
              bits,
              row -> requireNonNull(source).arguments[position].value(row),
              fold.distinct() ? null : weights,
              folded.size());
    }
  }

  /** For each variable of an output, its place among the keys followed by the aggregates. */
  static int[] places(Operator.Group group, List<Variable> output) {
    List<Variable> all =
        Stream.concat(group.key().stream(), group.aggregations().stream().map(Aggregation::result))
            .toList();
    return output.stream().mapToInt(all::indexOf).toArray();
  }
}
