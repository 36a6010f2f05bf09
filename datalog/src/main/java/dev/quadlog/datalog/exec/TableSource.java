package dev.quadlog.datalog.exec;

import dev.quadlog.datalog.table.Batch;
import dev.quadlog.datalog.table.Table;
import java.util.stream.IntStream;

/** A table that is filled when it is read. */
@FunctionalInterface
interface TableSource {
  Table table();

  /** Completes the table for the keys that {@code probe} reads from some rows. */
  default void demand(Batch rows, Probe probe) {}

  /** Runs a step on some rows, and adds its output to a table. */
  static void drain(Step step, Batch rows, Table table, boolean deduplicate) {
    int[] columns = IntStream.range(0, table.arity()).toArray();
    long[] tuple = new long[columns.length];
    step.feed(rows);
    for (Batch batch = step.next(); batch != null; batch = step.next()) {
      table.prefetch(batch, columns);
      for (int row = 0; row < batch.size(); row++) {
        batch.copyRow(row, columns, tuple);
        if (deduplicate) {
          table.add(tuple);
        } else {
          table.append(tuple);
        }
      }
    }
  }
}
