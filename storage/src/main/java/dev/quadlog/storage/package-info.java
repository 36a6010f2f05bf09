/**
 * A store and its transactions. One LMDB environment holds everything, so a transaction covers a
 * change with all of its consequences. Internal.
 */
package dev.quadlog.storage;
