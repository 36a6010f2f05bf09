/**
 * Passes from Datalog to Datalog. Each keeps the answer of every output; {@link
 * dev.quadlog.datalog.optimise.Rewriter} holds their order. Internal.
 *
 * <p>A rewritten program may use what a written one cannot: bags, outer joins, and
 * <em>parameters</em>, which are head variables that only the caller binds. A predicate with
 * parameters is read by negations and outer joins alone.
 */
package dev.quadlog.datalog.optimise;
