/**
 * Runs programs: checks, rewrites, plan, evaluation. {@link dev.quadlog.datalog.Evaluation} is the
 * way in. Internal.
 */
package dev.quadlog.datalog;
