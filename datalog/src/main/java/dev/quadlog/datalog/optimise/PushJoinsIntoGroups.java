package dev.quadlog.datalog.optimise;

import dev.quadlog.datalog.ast.Aggregation;
import dev.quadlog.datalog.ast.Atom;
import dev.quadlog.datalog.ast.Condition;
import dev.quadlog.datalog.ast.Definition;
import dev.quadlog.datalog.ast.Literal;
import dev.quadlog.datalog.ast.Modifiers;
import dev.quadlog.datalog.ast.PredicateName;
import dev.quadlog.datalog.ast.Program;
import dev.quadlog.datalog.ast.Rule;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Moves a condition on several keys of a grouping into the body that is grouped, where it may be a
 * join. A condition on one key stays, since there are fewer groups to test than rows.
 *
 * <pre>
 * q(N) :- g(X, Y, N), X == Y.                    q(N) :- g(X, Y, N).
 * g(X, Y, N) :- a(X), b(Y), N = count().   =>    g(X, Y, N) :- a(X), b(Y), N = count(), X == Y.
 * </pre>
 */
final class PushJoinsIntoGroups {
  private final Program program;
  private final Map<PredicateName, Long> uses;
  private final Map<PredicateName, List<Condition>> pushed = new HashMap<>();

  private PushJoinsIntoGroups(Program program) {
    this.program = program;
    uses = program.uses();
  }

  static Program apply(Program program) {
    if (program.rules().noneMatch(Rule::aggregates)) {
      return program;
    }
    PushJoinsIntoGroups pass = new PushJoinsIntoGroups(program);
    return program.mapRules(pass::giveAway).mapRules(pass::receive);
  }

  private Rule giveAway(Rule rule) {
    Rule rest = rule;
    for (Condition condition : rule.all(Condition.class)) {
      if (condition.variables().distinct().count() > 1
          && rule.all(Atom.class).stream().anyMatch(atom -> push(condition, atom))) {
        rest = rest.without(condition);
      }
    }
    return rest;
  }

  private boolean push(Condition condition, Atom atom) {
    Definition callee = program.definition(atom.predicate());
    if (callee.rules().size() != 1
        || !callee.modifiers().equals(Modifiers.NONE)
        || uses.getOrDefault(atom.predicate(), 0L) > 1
        || !condition.variables().allMatch(atom.arguments()::contains)) {
      return false;
    }
    Rule groups = callee.rules().get(0);
    List<Aggregation> folds = groups.all(Aggregation.class);
    Condition inner =
        condition.substitute(v -> groups.head().argument(atom.arguments().indexOf(v)));
    if (folds.isEmpty()
        || folds.stream()
            .anyMatch(
                f -> f.kind().isMonotonic() || inner.variables().anyMatch(f.result()::equals))) {
      return false;
    }
    pushed.computeIfAbsent(atom.predicate(), unused -> new ArrayList<>()).add(inner);
    return true;
  }

  private Rule receive(Rule rule) {
    List<Literal> body = new ArrayList<>(rule.body());
    body.addAll(pushed.getOrDefault(rule.predicate(), List.of()));
    return rule.withBody(body);
  }
}
