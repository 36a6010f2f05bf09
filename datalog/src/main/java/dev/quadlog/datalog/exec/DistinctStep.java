package dev.quadlog.datalog.exec;

import dev.quadlog.datalog.plan.Operator;
import dev.quadlog.datalog.table.Batch;
import dev.quadlog.datalog.table.HashedRows;
import dev.quadlog.datalog.table.TupleSet;
import org.jspecify.annotations.Nullable;

/**
 * Drops rows whose key came before. One that need not be exact forgets when it grows large, and
 * rests while it finds few duplicates.
 */
final class DistinctStep extends Extension {
  private static final int MAX_REMEMBERED = 1 << 21;
  private static final int SAMPLE = 1 << 14;
  private static final int REST = 4 * SAMPLE;

  private final TupleSet seen;
  private final Executor executor;
  private final HashedRows buffers = new HashedRows();
  private final int[] columns;
  private final boolean exact;
  private boolean done = true;
  private long sampled;
  private long dropped;
  private int resting;

  /** Other threads may share the set of an exact step. */
  DistinctStep(Layouts layouts, Operator.Distinct distinct, TupleSet seen, Executor executor) {
    super(layouts);
    this.seen = seen;
    this.executor = executor;
    columns = layouts.inputColumns(distinct.key());
    exact = distinct.exact();
  }

  @Override
  public void feed(Batch rows) {
    input = rows;
    done = false;
    if (!exact && seen.size() > (executor.budget.isTight() ? SAMPLE : MAX_REMEMBERED)) {
      seen.clear();
    }
    if (!exact && sampled >= SAMPLE) {
      resting = dropped < sampled / 32 ? REST : 0;
      sampled = 0;
      dropped = 0;
    }
  }

  @Override
  public @Nullable Batch next() {
    if (done) {
      return null;
    }
    done = true;
    int rows = input.size();
    reserve(rows);
    if (resting > 0) {
      resting -= rows;
      for (int row = 0; row < rows; row++) {
        origins[row] = row;
      }
      return emit(rows);
    }
    int fresh =
        seen.addAll(input.columns(columns), rows, buffers, exact && !executor.workers.isAlone());
    for (int i = 0; i < fresh; i++) {
      origins[i] = buffers.selected(i);
    }
    sampled += rows;
    dropped += rows - fresh;
    return emit(fresh);
  }

  @Override
  public void forget() {
    if (seen.size() > 0) {
      seen.clear();
    }
  }
}
