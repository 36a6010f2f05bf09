package dev.quadlog.datalog.optimise;

import dev.quadlog.datalog.analysis.Components;
import dev.quadlog.datalog.ast.Call;
import dev.quadlog.datalog.ast.Condition;
import dev.quadlog.datalog.ast.Constant;
import dev.quadlog.datalog.ast.Equality;
import dev.quadlog.datalog.ast.Literal;
import dev.quadlog.datalog.ast.Program;
import dev.quadlog.datalog.ast.Rule;
import dev.quadlog.datalog.ast.Variable;
import java.util.List;

/**
 * Where {@code comp} is all that connects two sides, splits the rule into cases that exclude each
 * other. The common case is then a join, and not a filtered cross product.
 *
 * <pre>
 *                                    p() :- l(A), r(B), A = B.
 * p() :- l(A), r(B), comp(A, B).  => p() :- l(A), r(B), A = #unbound, bound(B).
 *                                    p() :- l(A), r(B), B = #unbound, bound(A).
 * </pre>
 */
final class SplitCompatibility {
  private SplitCompatibility() {}

  static Program apply(Program program) {
    return program.flatMapRules(rule -> rule.aggregates() ? List.of(rule) : split(rule));
  }

  private static List<Rule> split(Rule rule) {
    for (Condition condition : rule.all(Condition.class)) {
      if (condition.expression() instanceof Call call
          && call.is("comp")
          && call.argument(0) instanceof Variable left
          && call.argument(1) instanceof Variable right
          && !joined(rule, left, right)) {
        Rule rest = rule.without(condition);
        return List.of(
            rest.with(new Equality(right, left)),
            rest.with(new Equality(left, Constant.UNBOUND)).with(Condition.of("bound", right)),
            rest.with(new Equality(right, Constant.UNBOUND)).with(Condition.of("bound", left)));
      }
    }
    return List.of(rule);
  }

  private static boolean joined(Rule rule, Variable left, Variable right) {
    List<Literal> links = rule.body().stream().filter(l -> !(l instanceof Condition)).toList();
    return Components.of(links, variable -> true).stream()
        .map(Components::variables)
        .anyMatch(variables -> variables.contains(left) && variables.contains(right));
  }
}
