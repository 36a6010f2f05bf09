package dev.quadlog.datalog.plan;

import dev.quadlog.datalog.ast.PredicateName;
import dev.quadlog.datalog.ast.Role;

/**
 * A rule as it runs on all rows of another atom than its delta, with the delta's new rows in the
 * table of {@link #RECENT}.
 *
 * @param source where those rows come from
 */
public record Reversal(RulePlan plan, Source source) {
  public static final PredicateName RECENT = PredicateName.MadeUp.of(Role.RECENT);

  /** The rows that one run is expected to read and give. */
  public double work() {
    return plan.rows() * (1 + plan.workPerRow());
  }
}
