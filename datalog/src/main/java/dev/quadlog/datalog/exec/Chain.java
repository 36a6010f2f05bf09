package dev.quadlog.datalog.exec;

import dev.quadlog.common.Cancellation;
import dev.quadlog.datalog.table.Batch;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A pipeline at work. It goes depth first, so each step holds one batch at a time. */
final class Chain implements Step {
  private final Step[] steps;
  private final long[] rowsOut;
  private final Cancellation cancellation;
  private @Nullable Batch unread;
  private int active = -1;

  Chain(List<Step> steps, Cancellation cancellation) {
    this.steps = steps.toArray(Step[]::new);
    this.cancellation = cancellation;
    rowsOut = new long[steps.size()];
  }

  long rowsOut(int step) {
    return rowsOut[step];
  }

  @Override
  public void feed(Batch rows) {
    if (steps.length == 0) {
      unread = rows;
    } else {
      steps[0].feed(rows);
      active = 0;
    }
  }

  @Override
  public @Nullable Batch next() {
    while (active >= 0) {
      cancellation.check();
      Batch batch = steps[active].next();
      if (batch == null) {
        active--;
        continue;
      }
      rowsOut[active] += batch.size();
      if (active == steps.length - 1) {
        return batch;
      }
      steps[++active].feed(batch);
    }
    Batch passed = unread;
    unread = null;
    return passed;
  }

  @Override
  public void forget() {
    Arrays.stream(steps).forEach(Step::forget);
  }
}
