package dev.quadlog.datalog.optimise;

import dev.quadlog.datalog.ast.Atom;
import dev.quadlog.datalog.ast.Call;
import dev.quadlog.datalog.ast.Condition;
import dev.quadlog.datalog.ast.Equality;
import dev.quadlog.datalog.ast.Literal;
import dev.quadlog.datalog.ast.Program;
import dev.quadlog.datalog.ast.Rule;
import dev.quadlog.datalog.ast.Variable;
import dev.quadlog.datalog.function.Comparison;
import dev.quadlog.datalog.source.StoredFacts;
import dev.quadlog.storage.term.TermKind;
import java.util.Arrays;
import java.util.function.Predicate;

/**
 * Turns a comparison of values into a join, when the store has nothing on one side that could equal
 * another term, as {@code 1} equals {@code 01}, or nothing but plain terms and canonical integers
 * on both sides.
 *
 * <pre>
 * triple(X, :name, A), triple(Y, :name, B), A == B   =>   ..., A = B
 * </pre>
 */
final class EqualityToJoin {
  private EqualityToJoin() {}

  static Program apply(Program program, StoredFacts facts) {
    return program.mapRules(
        rule -> rule.withBody(rule.body().stream().map(l -> join(l, rule, facts)).toList()));
  }

  private static Literal join(Literal literal, Rule rule, StoredFacts facts) {
    if (literal instanceof Condition condition
        && condition.expression() instanceof Call call
        && call.is("==")
        && call.argument(0) instanceof Variable left
        && call.argument(1) instanceof Variable right) {
      Predicate<Variable> equalsOnlyItself =
          variable -> holdsNone(variable, Comparison::hasOtherSpellings, rule, facts);
      Predicate<Variable> isPlain =
          variable -> holdsNone(variable, kind -> !Comparison.isPlain(kind), rule, facts);
      if (equalsOnlyItself.test(left)
          || equalsOnlyItself.test(right)
          || (isPlain.test(left) && isPlain.test(right))) {
        return new Equality(right, left);
      }
    }
    return literal;
  }

  /** Reserved values are ruled out too, since they are the same as themselves but not equal. */
  private static boolean holdsNone(
      Variable variable, Predicate<TermKind> kinds, Rule rule, StoredFacts facts) {
    return Arrays.stream(TermKind.values())
        .filter(kinds.or(TermKind.RESERVED::equals))
        .noneMatch(kind -> mayHold(variable, kind, rule, facts));
  }

  /** False if a stored atom of the rule has no term of a kind for the variable. */
  static boolean mayHold(Variable variable, TermKind kind, Rule rule, StoredFacts facts) {
    return rule.all(Atom.class).stream()
        .filter(atom -> atom.isStored() && atom.arguments().contains(variable))
        .allMatch(
            atom ->
                !(kind == TermKind.RESERVED && atom.isStatement())
                    && facts.mayHold(atom, variable, kind));
  }
}
