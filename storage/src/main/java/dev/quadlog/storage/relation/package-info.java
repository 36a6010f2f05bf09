/**
 * Sets of tuples of non-negative longs, each kept in several sort orders as compressed blocks. All
 * orders of a relation hold the same tuples, and its statistics are exact. Internal.
 */
package dev.quadlog.storage.relation;
