package dev.quadlog.datalog.exec;

import dev.quadlog.datalog.table.Batch;
import dev.quadlog.datalog.table.Table;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A step that reads all rows of its child before it gives the first of its own. */
abstract class Blocking implements Step {
  private final Batch output;
  private final Deque<Table> results = new ArrayDeque<>();
  private int position;

  Blocking(int width) {
    output = new Batch(width);
  }

  /** The step's rows for an input, in tables that follow each other. */
  abstract List<Table> compute(Batch input);

  @Override
  public final void feed(Batch rows) {
    results.addAll(compute(rows));
  }

  @Override
  public final @Nullable Batch next() {
    for (Table table = results.peek(); table != null; table = results.peek()) {
      if (position < table.size()) {
        int start = position;
        position = Math.min(table.size(), start + output.restart());
        return table.read(start, position, output);
      }
      results.remove().release();
      position = 0;
    }
    return null;
  }
}
