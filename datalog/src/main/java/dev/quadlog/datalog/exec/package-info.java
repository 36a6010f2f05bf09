/**
 * Runs plans on batches of ids. Rows are pulled, so nothing is computed that no reader asks for.
 * Every loop passes through a chain, which polls for cancellation. A step belongs to one thread,
 * and what threads share is in a {@link dev.quadlog.datalog.exec.Run}. Internal.
 */
package dev.quadlog.datalog.exec;
