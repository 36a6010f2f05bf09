package dev.quadlog.datalog.exec;

import dev.quadlog.common.MemoryBudget;
import dev.quadlog.datalog.plan.Operator;
import dev.quadlog.datalog.table.Batch;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Gives the matches of a cycle from a {@link WalkLister}, or from the joins if that does not fit
 * the memory.
 */
final class CycleStep implements Step {
  private final Operator.Cycle cycle;
  private final Executor executor;
  private final MemoryBudget budget;

  private final Batch output;
  private Supplier<@Nullable Batch> batches = () -> null;

  CycleStep(Operator.Cycle cycle, Executor executor) {
    this.cycle = cycle;
    this.executor = executor;
    budget = executor.budget.portion();
    output = new Batch(cycle.edges().size());
  }

  @Override
  public void feed(Batch rows) {
    close();
    // Each of several rows would need all matches.
    NumberedRows edges =
        rows.size() > 1 ? null : NumberedRows.read(cycle.edges(), executor).orElse(null);
    if (edges == null) {
      Step joins = executor.prepare(cycle.joins());
      joins.feed(rows);
      batches = joins::next;
    } else {
      budget.charge(edges.bytes());
      WalkLister walks =
          new WalkLister(
              new Ring(edges, 0, output.width(), executor.workers), executor.cancellation);
      batches = () -> fill(walks, edges);
    }
  }

  @Override
  public @Nullable Batch next() {
    Batch batch = batches.get();
    if (batch == null) {
      close();
    }
    return batch;
  }

  private @Nullable Batch fill(WalkLister walks, NumberedRows edges) {
    int room = output.restart();
    int size = 0;
    for (; size < room && walks.next(); size++) {
      for (int position = 0; position < output.width(); position++) {
        output.column(position)[size] = edges.id(walks.walk[position]);
      }
    }
    return size == 0 ? null : output.resize(size);
  }

  private void close() {
    batches = () -> null;
    budget.releaseAll();
  }
}
