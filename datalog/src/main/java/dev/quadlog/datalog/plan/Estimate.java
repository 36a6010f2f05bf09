package dev.quadlog.datalog.plan;

import dev.quadlog.datalog.ast.Constant;
import dev.quadlog.datalog.ast.Term;
import dev.quadlog.datalog.ast.Variable;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * What is expected of some rows.
 *
 * @param cost the work to make them, in units of about one row copied
 * @param distinct the number of different values of each variable that they bind
 * @param order the variable by which a large scan has sorted them, so that each batch has a narrow
 *     range of its values; null if nothing is known
 */
record Estimate(
    double rows, double cost, Map<Variable, Double> distinct, @Nullable Variable order) {
  static final Estimate UNIT = new Estimate(1, 0, Map.of(), null);

  /** Keeps products finite, and costs comparable after a join that is expected to be empty. */
  private static final double MAX_ROWS = 1e30;

  private static final double MIN_ROWS = 0.1;

  Estimate {
    rows = Math.max(MIN_ROWS, Math.min(MAX_ROWS, rows));
  }

  /** So many rows, all different. */
  static Estimate of(double rows, List<Variable> variables) {
    Map<Variable, Double> distinct = new HashMap<>();
    variables.forEach(variable -> distinct.put(variable, rows));
    return new Estimate(rows, 0, distinct, null);
  }

  Estimate sortedBy(@Nullable Variable variable) {
    return new Estimate(rows, cost, distinct, variable);
  }

  Set<Variable> bound() {
    return distinct.keySet();
  }

  boolean knows(Term term) {
    return term instanceof Constant || distinct.containsKey(term);
  }

  double values(Term term) {
    return term instanceof Variable v
        ? Math.max(1, Math.min(rows, distinct.getOrDefault(v, rows)))
        : 1;
  }

  /** The number of different combinations of these terms' values. */
  double combinations(Collection<? extends Term> terms) {
    double product = 1;
    for (Term term : terms) {
      product = Math.min(rows, product * values(term));
    }
    return product;
  }

  Estimate with(double newRows, double moreCost, Map<Variable, Double> changes) {
    Map<Variable, Double> all = new HashMap<>(distinct);
    all.replaceAll((variable, unused) -> values(variable));
    all.putAll(changes);
    return new Estimate(newRows, cost + moreCost, all, order);
  }

  /** With only some variables, and without duplicates if {@code deduplicated}. */
  Estimate keep(Predicate<Variable> live, boolean deduplicated) {
    Map<Variable, Double> kept = new HashMap<>(distinct);
    if (!kept.keySet().removeIf(live.negate())) {
      return this;
    }
    return new Estimate(deduplicated ? combinations(kept.keySet()) : rows, cost, kept, order);
  }
}
