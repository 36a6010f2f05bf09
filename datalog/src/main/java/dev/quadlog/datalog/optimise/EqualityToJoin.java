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

/**
 * Turns a comparison of values into a join, when the store has nothing on one side that could equal
 * another term, as {@code 1} equals {@code 01}.
 *
 * <pre>
 * triple(X, :name, A), triple(Y, :name, B), A == B   =>   ..., A = B
 * </pre>
 */
final class EqualityToJoin {
  private EqualityToJoin() {}

  static Program apply(Program program, StoredFacts facts) {
    return program.mapRules(
        rule ->
            new Rule(rule.head(), rule.body().stream().map(l -> join(l, rule, facts)).toList()));
  }

  private static Literal join(Literal literal, Rule rule, StoredFacts facts) {
    if (literal instanceof Condition condition
        && condition.expression() instanceof Call call
        && call.is("==")
        && call.argument(0) instanceof Variable left
        && call.argument(1) instanceof Variable right
        && (equalsOnlyItself(left, rule, facts) || equalsOnlyItself(right, rule, facts))) {
      return new Equality(right, left);
    }
    return literal;
  }

  private static boolean equalsOnlyItself(Variable variable, Rule rule, StoredFacts facts) {
    return rule.all(Atom.class).stream()
        .filter(atom -> atom.isStored() && atom.arguments().contains(variable))
        .anyMatch(
            atom ->
                Arrays.stream(TermKind.values())
                    .filter(Comparison::hasOtherSpellings)
                    .noneMatch(kind -> facts.mayHold(atom, variable, kind)));
  }
}
