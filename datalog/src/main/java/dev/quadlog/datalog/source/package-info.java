/**
 * Where facts without rules come from: the relations of a store, files, and tables in memory.
 * Planning and evaluation see each of them as a {@link dev.quadlog.datalog.source.FactSource}.
 * Internal.
 */
package dev.quadlog.datalog.source;
