/**
 * Expressions and aggregates with SPARQL's meaning. Each function is one entry of the registry,
 * {@link dev.quadlog.datalog.function.Functions}, which other packages ask instead of keeping lists
 * of names. An expression is evaluated a batch at a time. Common cases run on ids, primitives and
 * UTF-8 bytes, and the others on the objects of {@link dev.quadlog.storage.value}. Internal.
 */
package dev.quadlog.datalog.function;
