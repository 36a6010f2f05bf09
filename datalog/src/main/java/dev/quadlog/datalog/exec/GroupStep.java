package dev.quadlog.datalog.exec;

import dev.quadlog.common.MemoryBudget;
import dev.quadlog.datalog.ast.Variable;
import dev.quadlog.datalog.plan.Operator;
import dev.quadlog.datalog.table.Batch;
import dev.quadlog.datalog.table.Table;
import dev.quadlog.datalog.table.TupleSet;
import java.util.List;
import java.util.function.Consumer;

/**
 * Aggregates by hashing. Each thread folds its rows into {@link Groups} of its own, and passes
 * those of further groups on to the {@link SharedGroups}.
 */
final class GroupStep extends Blocking {
  private final Operator.Group group;
  private final Executor executor;
  private final int[] places;

  /** What one thread does with its rows. */
  private record Sink(Folding folding, Groups groups, SharedGroups shared)
      implements Consumer<Batch> {
    @Override
    public void accept(Batch rows) {
      groups.addAll(folding.fold(rows), folding);
      shared.relieve(groups);
    }
  }

  private GroupStep(Operator.Group group, List<Variable> output, Executor executor) {
    super(output.size());
    this.group = group;
    this.executor = executor;
    places = Folding.places(group, output);
  }

  /** Groups that come one after the other need no table, which pays if they are many. */
  static Step of(Operator.Group group, List<Variable> output, Executor executor) {
    return group.sortedGroups() > executor.workers.morselRows()
        ? new SortedGroupStep(group, output, executor)
        : new GroupStep(group, output, executor);
  }

  @Override
  List<Table> compute(Batch input) {
    MemoryBudget account = executor.budget.portion();
    List<TupleSet> seen = Folding.newSets(group, account);
    SharedGroups shared = new SharedGroups(group, executor);
    List<Sink> sinks =
        executor.drain(
            group.child(),
            input,
            lane -> new Sink(new Folding(group, lane, seen), shared.own(lane), shared));
    account.releaseAll();
    return shared.finish(sinks.stream().map(Sink::groups).toList(), places);
  }
}
