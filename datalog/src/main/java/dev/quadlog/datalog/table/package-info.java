/** Rows of ids in memory, and the terms behind the ids, charged to a run's budget. Internal. */
package dev.quadlog.datalog.table;
