package dev.quadlog.datalog.exec;

import dev.quadlog.datalog.table.Batch;
import org.jspecify.annotations.Nullable;

/** A step that reads all rows of its child before it gives the first of its own. */
abstract class Blocking implements Step {
  private final Step child;
  private final Batch output;
  private int size;
  private int position;

  Blocking(Step child, int width) {
    this.child = child;
    output = new Batch(width);
  }

  abstract void consume(Batch rows);

  /** Is told that all rows have come, and returns the number of its own. */
  abstract int finish();

  abstract long get(int row, int column);

  @Override
  public final void feed(Batch rows) {
    child.feed(rows);
    for (Batch batch = child.next(); batch != null; batch = child.next()) {
      consume(batch);
    }
    size = finish();
  }

  @Override
  public final @Nullable Batch next() {
    int count = Math.min(output.restart(), size - position);
    for (int column = 0; column < output.width(); column++) {
      for (int row = 0; row < count; row++) {
        output.column(column)[row] = get(position + row, column);
      }
    }
    position += count;
    return count == 0 ? null : output.resize(count);
  }
}
