package dev.quadlog.datalog.exec;

import dev.quadlog.datalog.source.Matches;
import dev.quadlog.datalog.table.Batch;
import org.jspecify.annotations.Nullable;

/** Extends each row by its matches in a fact source or a table. */
final class JoinStep extends Extension {
  private final Matches matches;
  private boolean done = true;

  JoinStep(Layouts layouts, Matches matches) {
    super(layouts);
    this.matches = matches;
  }

  @Override
  public void feed(Batch rows) {
    input = rows;
    done = false;
    matches.find(rows);
  }

  @Override
  public @Nullable Batch next() {
    if (done) {
      return null;
    }
    int room = output.restart();
    reserve(room);
    int size = matches.next(output, origins, room);
    done = size < room;
    return emit(size);
  }
}
