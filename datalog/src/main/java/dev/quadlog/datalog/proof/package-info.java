/**
 * Explains stored facts. Nothing is stored for it: a proof is searched for when it is asked for.
 */
package dev.quadlog.datalog.proof;
