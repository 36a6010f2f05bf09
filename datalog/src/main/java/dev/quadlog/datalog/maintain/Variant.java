package dev.quadlog.datalog.maintain;

import dev.quadlog.datalog.ast.Atom;
import dev.quadlog.datalog.ast.Definition;
import dev.quadlog.datalog.ast.PredicateName;
import dev.quadlog.datalog.ast.Rule;
import dev.quadlog.datalog.ast.Term;
import dev.quadlog.datalog.optimise.JoinOnValues;
import dev.quadlog.datalog.plan.DeltaRule;
import dev.quadlog.datalog.plan.RulePlan;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A rule as it runs on rows that it is given. Its body reads stored predicates, and the {@link
 * #sides} of its joins on values.
 *
 * <p>It keeps its plan for a few rows from one transaction to the next, since planning would cost
 * more than running it. Only the writer uses that.
 */
final class Variant {
  final DeltaRule delta;
  final Part head;

  /** The predicates that {@link JoinOnValues} made up. Their rows are never stored. */
  final Map<PredicateName, Definition> sides;

  @Nullable RulePlan smallPlan;

  /** For a rule that runs before its stratum's fixpoint, or on facts that do not change. */
  Variant(Rule rule, List<Term> given, Part head) {
    this(rule, given, head, atom -> true);
  }

  /** For a rule of which only the {@code steady} atoms may be read into a table once. */
  Variant(Rule rule, List<Term> given, Part head, Predicate<Atom> steady) {
    Atom rows = new Atom(Atom.GOAL, given);
    JoinOnValues.Rewritten joined = JoinOnValues.apply(rule, rows, steady);
    delta = new DeltaRule(joined.rule(), rows);
    sides = joined.definitions();
    this.head = head;
  }

  /** The atoms of stored predicates that are read as the rule runs. */
  Stream<Atom> storedAtoms() {
    return delta.rule().all(Atom.class).stream().filter(Atom::isStored);
  }
}
