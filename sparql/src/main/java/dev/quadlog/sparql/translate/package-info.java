/**
 * SPARQL to Datalog, after the SparqLog paper: a predicate for each operator of the algebra. It
 * needs no store, and its programs use nothing that cannot be written by hand. Internal.
 *
 * <p>Where duplicates count, a predicate has a last column with a Skolem term that tells them
 * apart. The rules shown in this package leave that tuple id out.
 */
package dev.quadlog.sparql.translate;
