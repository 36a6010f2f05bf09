package dev.quadlog.datalog.syntax;

import dev.quadlog.datalog.analysis.Components;
import dev.quadlog.datalog.analysis.Safety;
import dev.quadlog.datalog.ast.Aggregation;
import dev.quadlog.datalog.ast.Atom;
import dev.quadlog.datalog.ast.Call;
import dev.quadlog.datalog.ast.Check;
import dev.quadlog.datalog.ast.Equality;
import dev.quadlog.datalog.ast.FunctionName;
import dev.quadlog.datalog.ast.Literal;
import dev.quadlog.datalog.ast.Negation;
import dev.quadlog.datalog.ast.Origin;
import dev.quadlog.datalog.ast.PredicateName;
import dev.quadlog.datalog.ast.PredicateName.MadeUp;
import dev.quadlog.datalog.ast.Role;
import dev.quadlog.datalog.ast.Rule;
import dev.quadlog.datalog.ast.Variable;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/**
 * A rule as it was written. It has no head if it is a constraint.
 *
 * @param fact whether no body was written
 */
record Clause(List<Atom> heads, List<Literal> body, boolean fact, Origin origin) {
  /** Checks the clause, and adds a rule for each atom of its head. */
  void addTo(Clauses clauses) {
    if (heads.isEmpty()) {
      constrain(clauses);
      return;
    }
    Set<Variable> frontier = Components.variables(heads);
    Set<Variable> existential = new LinkedHashSet<>(frontier);
    existential.removeAll(Components.variables(body));
    frontier.removeAll(existential);
    if (fact && !existential.isEmpty()) {
      throw origin.error(
          "a fact cannot have the variable %s; constants are written as \"text\", 1 or ex:name"
              .formatted(existential.iterator().next().written()));
    }
    Rule whole = new Rule(Atom.of(Atom.GOAL, frontier), withoutGuards(), origin);
    check(whole);
    if (whole.aggregates() && heads.size() > 1) {
      // The groups are those of the whole head.
      Atom groups = whole.head().named(clauses.fresh(Role.GROUPS));
      clauses.rules.add(whole.withHead(groups));
      whole = whole.withBody(List.of(groups));
    }
    String inventor = existential.isEmpty() ? "" : clauses.freshName("rule");
    for (Atom head : heads) {
      Rule rule = whole.withHead(head);
      for (Variable variable : head.variables().filter(existential::contains).distinct().toList()) {
        FunctionName function =
            new FunctionName.Existential(inventor, variable.name().replace('.', '_'));
        rule = rule.with(new Equality(variable, new Call(function, List.copyOf(frontier))));
      }
      clauses.rules.add(rule);
    }
  }

  /**
   * SparqLog's recursive rules negate their own head, to keep out duplicates that a set never has.
   */
  private List<Literal> withoutGuards() {
    return body.stream()
        .filter(
            literal ->
                !(literal instanceof Negation guard
                    && heads.contains(guard.atom())
                    && !guard.atom().isStored()
                    && body.stream()
                        .anyMatch(
                            l ->
                                l instanceof Atom atom
                                    && atom.predicate().equals(guard.atom().predicate()))))
        .toList();
  }

  /** A constraint's facts have all its variables, so that they can be shown. */
  private void constrain(Clauses clauses) {
    PredicateName name = clauses.fresh(Role.CONSTRAINT);
    Rule rule = new Rule(Atom.of(name), body, origin);
    if (rule.aggregates()) {
      throw origin.error(
          "a constraint has no head to group by; put the aggregate in a rule of its own");
    }
    check(rule);
    Rule witness =
        rule.withHead(
            Atom.of(MadeUp.of(Role.WITNESS, name), Components.variables(rule.all(Atom.class))));
    clauses.rules.addAll(List.of(witness, rule.withBody(List.of(witness.head()))));
    clauses.checks.add(new Check(name, witness, "the constraint is broken", true));
  }

  private void check(Rule rule) {
    Optional<Variable> unsafe = Safety.unsafeVariable(rule);
    if (unsafe.isPresent()) {
      // A list lacks a value because one of its members does.
      Set<Variable> bound = Safety.bound(rule.body(), Set.of());
      Variable culprit =
          Safety.shared(rule).stream()
              .filter(v -> !bound.contains(v) && !v.name().startsWith("List."))
              .findFirst()
              .orElse(unsafe.get());
      throw origin.error(
          "the rule is not safe: no positive atom or assignment gives "
              + culprit.written()
              + " a value");
    }
    List<Aggregation> folds = rule.all(Aggregation.class);
    if (folds.isEmpty()) {
      return;
    }
    Set<Variable> bound =
        Safety.bound(body.stream().filter(l -> !(l instanceof Aggregation)).toList(), Set.of());
    Set<Variable> results = new HashSet<>();
    for (Aggregation fold : folds) {
      if (!fold.inputs().allMatch(bound::contains)
          || bound.contains(fold.result())
          || !results.add(fold.result())) {
        throw origin.error("an aggregate must read the body's variables and assign one of its own");
      }
      if (fold.kind().isMonotonic() && folds.size() > 1) {
        throw origin.error("a monotonic aggregate must be the only one of its rule");
      }
    }
  }
}
