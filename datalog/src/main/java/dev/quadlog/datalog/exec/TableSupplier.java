package dev.quadlog.datalog.exec;

import dev.quadlog.datalog.table.Batch;
import dev.quadlog.datalog.table.Table;

/** A table that is filled when it is read. */
@FunctionalInterface
interface TableSupplier {
  /**
   * The table, complete for some keys.
   *
   * @param keys a column for each of the source's keys, in a batch that belongs to the reader
   */
  Table demand(Batch keys);
}
