package dev.quadlog.datalog.exec;

import dev.quadlog.datalog.table.Batch;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** An operator at work. */
public interface Step {
  /** Starts on new rows, and abandons what is left of the last. They stay as they are meanwhile. */
  void feed(Batch rows);

  /** More output for the rows that were fed, never empty; null when there is no more. */
  @Nullable Batch next();

  /** Runs on some rows to the end. */
  default void drain(Batch rows, Consumer<Batch> sink) {
    feed(rows);
    for (Batch batch = next(); batch != null; batch = next()) {
      sink.accept(batch);
    }
  }

  /** Forgets which rows have come, so that they get their output again. */
  default void forget() {}
}
