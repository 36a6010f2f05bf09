/** Rows of ids in memory, charged to a query's budget. Internal. */
package dev.quadlog.datalog.table;
