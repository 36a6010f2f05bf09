/**
 * Runs plans on batches of ids. Rows are pulled, so nothing is computed that no reader asks for.
 * Every loop passes through a chain, which polls for cancellation. Internal.
 */
package dev.quadlog.datalog.exec;
