/**
 * The values of terms, and the operations on one value at a time, as SPARQL and XPath's Functions
 * and Operators 3.1 define them. Numbers and years have any size. The implicit zone is UTC. An
 * operation that the standard leaves without a result throws a {@link
 * dev.quadlog.storage.value.ValueError}. Internal.
 */
package dev.quadlog.storage.value;
