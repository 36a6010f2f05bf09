/**
 * Where facts without rules come from: the relations of a store, files, and tables in memory.
 * Internal.
 */
package dev.quadlog.datalog.source;
