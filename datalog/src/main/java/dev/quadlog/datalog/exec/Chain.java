package dev.quadlog.datalog.exec;

import dev.quadlog.datalog.table.Batch;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A pipeline at work. It goes depth first, so each step holds one batch at a time. */
final class Chain implements Step {
  private final Step[] steps;
  private final long[] rowsOut;
  private final long[] nanos;
  private final boolean timed;
  private final Executor executor;
  private long fed;
  private long work;
  private @Nullable Batch unread;
  private int active = -1;

  Chain(List<Step> steps, Executor executor) {
    this.executor = executor;
    timed = executor.run.measurements.isOn();
    nanos = new long[steps.size()];
    this.steps = steps.toArray(Step[]::new);

    rowsOut = new long[steps.size()];
  }

  /** The rows that it has been fed. */
  long fed() {
    return fed;
  }

  /** The rows that all its steps have given. */
  long work() {
    return work;
  }

  Effort effort(int step) {
    return new Effort(rowsOut[step], nanos[step]);
  }

  private long now() {
    return timed ? System.nanoTime() : 0;
  }

  @Override
  public void feed(Batch rows) {
    fed += rows.size();
    if (steps.length == 0) {
      unread = rows;
    } else {
      active = 0;
      feedActive(rows);
    }
  }

  private void feedActive(Batch rows) {
    long start = now();
    steps[active].feed(rows);
    nanos[active] += now() - start;
  }

  @Override
  public @Nullable Batch next() {
    while (active >= 0) {
      executor.cancellation.check();
      long start = now();
      Batch batch = steps[active].next();
      nanos[active] += now() - start;
      if (batch == null) {
        active--;
        continue;
      }
      rowsOut[active] += batch.size();
      work += batch.size();
      executor.work += batch.size();
      if (active == steps.length - 1) {
        return batch;
      }
      active++;
      feedActive(batch);
    }
    Batch passed = unread;
    unread = null;
    return passed;
  }

  @Override
  public void forget() {
    for (Step step : steps) {
      step.forget();
    }
  }
}
