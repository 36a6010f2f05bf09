package dev.quadlog.datalog.optimise;

import dev.quadlog.datalog.analysis.Safety;
import dev.quadlog.datalog.ast.Atom;
import dev.quadlog.datalog.ast.Constant;
import dev.quadlog.datalog.ast.Definition;
import dev.quadlog.datalog.ast.Negation;
import dev.quadlog.datalog.ast.OuterJoin;
import dev.quadlog.datalog.ast.PredicateName;
import dev.quadlog.datalog.ast.Program;
import dev.quadlog.datalog.ast.Rule;
import dev.quadlog.datalog.ast.Term;
import dev.quadlog.datalog.ast.Variable;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * Folds the two rules of an outer join into one, which reads its left side once.
 *
 * <pre>
 * ans(X, Y) :- left(X), opt(X, Y).
 * ans(X, #unbound) :- left(X), not opt(X, _).   =>   ans(X, Y) :- left(X), optional opt(X -> Y).
 * </pre>
 */
final class FoldOuterJoins {
  private FoldOuterJoins() {}

  static Program apply(Program program) {
    Map<PredicateName, Definition> folded = new HashMap<>();
    program
        .definitions()
        .forEach(
            (name, definition) -> {
              List<Rule> rules = definition.rules();
              if (rules.size() == 2) {
                fold(rules.get(0), rules.get(1))
                    .ifPresent(rule -> folded.put(name, definition.withRules(List.of(rule))));
              }
            });
    return program.with(folded);
  }

  private static Optional<Rule> fold(Rule matched, Rule unmatched) {
    for (Negation negation : unmatched.all(Negation.class)) {
      Atom absent = negation.atom();
      Set<Variable> wildcards = unmatched.singletons();
      int inputs = absent.arity();
      while (inputs > 0
          && absent.argument(inputs - 1) instanceof Variable v
          && wildcards.contains(v)) {
        inputs--;
      }
      for (Atom atom : matched.all(Atom.class)) {
        OuterJoin join = new OuterJoin(atom, inputs);
        if (atom.predicate().equals(absent.predicate())
            && join.inputs().equals(absent.arguments().subList(0, inputs))
            && complement(join, matched.without(atom), unmatched.without(negation))) {
          return Optional.of(matched.replace(atom, List.of(join)));
        }
      }
    }
    return Optional.empty();
  }

  /** Whether the rest of the second rule is that of the first with unbound outputs. */
  private static boolean complement(OuterJoin join, Rule matched, Rule unmatched) {
    Set<Variable> bound = Safety.bound(matched.body(), Set.of());
    Set<Term> outputs = Set.copyOf(join.outputs());
    return Safety.canRun(join, bound)
        && outputs.size() == join.outputs().size()
        && outputs.stream().allMatch(t -> t instanceof Variable v && !bound.contains(v))
        && matched.substitute(v -> outputs.contains(v) ? Constant.UNBOUND : v).equals(unmatched);
  }
}
