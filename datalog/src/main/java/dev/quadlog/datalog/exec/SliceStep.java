package dev.quadlog.datalog.exec;

import dev.quadlog.datalog.plan.Operator;
import dev.quadlog.datalog.table.Batch;
import org.jspecify.annotations.Nullable;

/** Skips some rows of its child, hands on some more, and then reads no further. */
final class SliceStep implements Step {
  private final Step child;
  private final Batch output;
  private long toSkip;
  private long toGive;

  SliceStep(Operator.Slice slice, Step child) {
    this.child = child;
    output = new Batch(slice.child().output().size());
    toSkip = slice.offset();
    toGive = slice.limit();
  }

  @Override
  public void feed(Batch rows) {
    if (toGive > 0) {
      child.feed(rows);
    }
  }

  @Override
  public @Nullable Batch next() {
    while (toGive > 0) {
      Batch batch = child.next();
      if (batch == null) {
        break;
      }
      int from = (int) Math.min(toSkip, batch.size());
      int count = (int) Math.min(toGive, batch.size() - from);
      toSkip -= from;
      toGive -= count;
      if (count > 0) {
        output.resize(count);
        for (int column = 0; column < output.width(); column++) {
          System.arraycopy(batch.column(column), from, output.column(column), 0, count);
        }
        return output;
      }
    }
    return null;
  }
}
