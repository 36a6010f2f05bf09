package dev.quadlog.datalog.exec;

import dev.quadlog.common.MemoryBudget;
import dev.quadlog.common.Workers;
import dev.quadlog.datalog.ast.Aggregation;
import dev.quadlog.datalog.ast.Variable;
import dev.quadlog.datalog.function.Evaluator;
import dev.quadlog.datalog.plan.Operator;
import dev.quadlog.datalog.table.Batch;
import dev.quadlog.datalog.table.HashedRows;
import dev.quadlog.datalog.table.Table;
import dev.quadlog.datalog.table.TupleSet;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;

/**
 * Aggregates by hashing. Each thread folds its rows into {@link Groups} of its own, and passes
 * those of further groups on to the {@link SharedGroups}.
 */
final class GroupStep extends Blocking {
  private final Operator.Group group;
  private final Executor executor;

  /** For each output column, its place among the keys followed by the aggregates. */
  private final int[] places;

  GroupStep(Operator.Group group, List<Variable> output, Executor executor) {
    super(output.size());
    this.group = group;
    this.executor = executor;
    List<Variable> all =
        Stream.concat(group.key().stream(), group.aggregations().stream().map(Aggregation::result))
            .toList();
    places = output.stream().mapToInt(all::indexOf).toArray();
  }

  @Override
  List<Table> compute(Batch input) {
    MemoryBudget account = executor.budget.portion();
    List<TupleSet> seen =
        group.aggregations().stream()
            .map(unused -> new TupleSet(group.key().size() + 1, account))
            .toList();
    SharedGroups shared = new SharedGroups(group, executor);
    List<Groups> parts =
        executor.drain(group.child(), input, lane -> new Folder(lane, shared, seen)).stream()
            .map(folder -> folder.groups)
            .toList();
    account.releaseAll();
    return shared.finish(parts, places);
  }

  /** Computes the aggregates' arguments for one thread's rows, and adds them to its groups. */
  private final class Folder implements Consumer<Batch> {
    final Groups groups;
    private final SharedGroups shared;
    private final Workers workers;
    private final int[] keyColumns;
    private final Evaluator[] arguments;

    /** For each aggregate, the keys and values that have counted on any thread. */
    private final List<TupleSet> seen;

    /** The keys, followed by the arguments. */
    private final Batch folded;

    private final HashedRows buffers = new HashedRows();

    Folder(Executor lane, SharedGroups shared, List<TupleSet> seen) {
      this.shared = shared;
      this.seen = seen;
      workers = lane.workers;
      groups = shared.own(lane);
      List<Variable> layout = group.child().output();
      keyColumns = group.key().stream().mapToInt(layout::indexOf).toArray();
      arguments =
          group.aggregations().stream()
              .map(fold -> lane.expressions.compile(fold.argument(), layout))
              .toArray(Evaluator[]::new);
      folded = new Batch(keyColumns.length + arguments.length);
    }

    @Override
    public void accept(Batch rows) {
      folded.resize(rows.size());
      for (int i = 0; i < keyColumns.length; i++) {
        System.arraycopy(rows.column(keyColumns[i]), 0, folded.column(i), 0, rows.size());
      }
      for (int i = 0; i < arguments.length; i++) {
        long[] values = folded.column(keyColumns.length + i);
        for (int row = 0; row < rows.size(); row++) {
          values[row] = arguments[i].id(rows, row);
        }
        if (group.aggregations().get(i).distinct()) {
          skipRepeats(values, seen.get(i));
        }
      }
      groups.addAll(folded);
      shared.relieve(groups);
    }

    private void skipRepeats(long[] values, TupleSet counted) {
      long[][] columns = Arrays.copyOf(folded.columns(), keyColumns.length + 1);
      columns[keyColumns.length] = values;
      int fresh = counted.addAll(columns, folded.size(), buffers, !workers.isAlone());
      for (int row = 0, next = 0; row < folded.size(); row++) {
        if (next < fresh && buffers.selected(next) == row) {
          next++;
        } else {
          values[row] = Groups.SKIPPED;
        }
      }
    }
  }
}
