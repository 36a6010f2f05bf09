/**
 * From a rewritten program to immutable plans, chosen by cost. Every operator extends or drops the
 * rows that it is given, so a rule is a pipeline and a predicate can be planned in its reader's
 * place. Internal.
 */
package dev.quadlog.datalog.plan;
