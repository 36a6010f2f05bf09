package dev.quadlog.datalog.exec;

import dev.quadlog.datalog.plan.Operator;
import dev.quadlog.datalog.table.Batch;
import dev.quadlog.datalog.table.HashedRows;
import dev.quadlog.datalog.table.TupleSet;
import org.jspecify.annotations.Nullable;

/**
 * Drops rows whose key came before. One that need not be exact forgets when it grows large, and
 * rests while the duplicates that it finds would cause less work than finding them does.
 */
final class DistinctStep extends Extension {
  private static final int MAX_REMEMBERED = 1 << 21;
  private static final int SAMPLE = 1 << 14;

  /** The rest doubles after each sample that did not pay, within these bounds. */
  private static final int FIRST_REST = 4 * SAMPLE;

  private static final int LONGEST_REST = 64 * SAMPLE;

  /** What finding a row in the set costs, in rows that a step gives. */
  private static final int SEARCH_COST = 2;

  private final TupleSet seen;
  private final Executor executor;
  private final HashedRows buffers = new HashedRows();
  private final int[] columns;
  private final boolean exact;
  private boolean done = true;
  private long sampled;
  private long dropped;
  private int resting;
  private int rest = FIRST_REST;

  /** The work of the later steps on the sample, and the executor's count when they last began. */
  private long laterWork;

  private long mark = -1;

  /** Other threads may share the set of an exact step. One that is not exact keeps the layout. */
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
      double saved =
          (double) dropped * (1 + (double) laterWork / (double) Math.max(1, sampled - dropped));
      boolean pays = saved >= (double) (SEARCH_COST * sampled);
      resting = pays ? 0 : rest;
      rest = pays ? FIRST_REST : Math.min(LONGEST_REST, 2 * rest);
      sampled = 0;
      dropped = 0;
      laterWork = 0;
    }
  }

  @Override
  public @Nullable Batch next() {
    if (done) {
      // A chain goes depth first, so it is back only when the later steps are through with the
      // rows.
      laterWork += mark < 0 ? 0 : executor.work - mark;
      mark = -1;
      return null;
    }
    done = true;
    int rows = input.size();
    if (resting > 0) {
      resting -= rows;
      return input;
    }
    reserve(rows);
    int fresh =
        seen.addAll(input.columns(columns), rows, buffers, exact && !executor.workers.isAlone());
    for (int i = 0; i < fresh; i++) {
      origins[i] = buffers.selected(i);
    }
    sampled += rows;
    dropped += rows - fresh;
    mark = fresh > 0 ? executor.work : -1;
    return emit(fresh);
  }

  @Override
  public void forget() {
    if (seen.size() > 0) {
      seen.clear();
    }
  }
}
