package dev.quadlog.datalog.function;

import dev.quadlog.datalog.table.Batch;

/** A compiled expression or a part of one, for one thread. */
@FunctionalInterface
interface Evaluator {
  /** The result for each row. It is good until the next call. */
  Results evaluate(Batch rows);
}
