package dev.quadlog.datalog.maintain;

import dev.quadlog.datalog.ast.Rule;
import dev.quadlog.datalog.ast.Term;
import dev.quadlog.datalog.plan.Pipeline;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A rule as it runs on rows that it is given. Its body reads stored predicates only.
 *
 * <p>It keeps its plan for a few rows from one transaction to the next, since planning would cost
 * more than running it. Only the writer uses that.
 */
final class Variant {
  final Rule rule;
  final List<Term> given;
  final Part head;
  @Nullable Pipeline smallPlan;

  Variant(Rule rule, List<Term> given, Part head) {
    this.rule = rule;
    this.given = given;
    this.head = head;
  }
}
