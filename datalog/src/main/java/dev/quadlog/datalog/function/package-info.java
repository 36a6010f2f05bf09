/**
 * Expressions and aggregates with SPARQL's meaning. Logic, identity and common comparisons work on
 * ids; Jena supplies the functions on values. Internal.
 */
package dev.quadlog.datalog.function;
