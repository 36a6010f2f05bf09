package dev.quadlog.datalog.exec;

import dev.quadlog.datalog.table.Batch;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Sends the rows through one branch after the other. */
final class UnionStep implements Step {
  private final List<? extends Step> branches;
  private Batch input = Batch.unit();
  private int current = Integer.MAX_VALUE;

  UnionStep(List<? extends Step> branches) {
    this.branches = branches;
  }

  @Override
  public void feed(Batch rows) {
    input = rows;
    start(0);
  }

  @Override
  public @Nullable Batch next() {
    while (current < branches.size()) {
      Batch batch = branches.get(current).next();
      if (batch != null) {
        return batch;
      }
      start(current + 1);
    }
    return null;
  }

  private void start(int branch) {
    current = branch;
    if (branch < branches.size()) {
      branches.get(branch).feed(input);
    }
  }

  @Override
  public void forget() {
    branches.forEach(Step::forget);
  }
}
