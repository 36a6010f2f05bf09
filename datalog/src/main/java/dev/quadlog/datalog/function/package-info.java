/**
 * Expressions and aggregates with SPARQL's meaning. Each function is one entry of the registry,
 * {@link dev.quadlog.datalog.function.Functions}, which other packages ask instead of keeping lists
 * of names. Logic, identity and common comparisons work on ids; Jena supplies the functions on
 * values. Internal.
 */
package dev.quadlog.datalog.function;
