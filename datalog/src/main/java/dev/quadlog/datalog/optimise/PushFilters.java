package dev.quadlog.datalog.optimise;

import dev.quadlog.datalog.analysis.Dependencies;
import dev.quadlog.datalog.ast.Atom;
import dev.quadlog.datalog.ast.Condition;
import dev.quadlog.datalog.ast.Definition;
import dev.quadlog.datalog.ast.PredicateName;
import dev.quadlog.datalog.ast.Program;
import dev.quadlog.datalog.ast.Rule;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Moves a condition into the rules of a predicate that has no other reader.
 *
 * <pre>
 * q(X) :- u(X), X > 1.        q(X) :- u(X).
 * u(X) :- a(X).          =>   u(X) :- a(X), X > 1.
 * u(X) :- b(X).               u(X) :- b(X), X > 1.
 * </pre>
 */
public final class PushFilters {
  private final Map<PredicateName, Long> uses;
  private final Dependencies dependencies;
  private final Map<PredicateName, Definition> definitions;

  private PushFilters(Program program) {
    uses = program.uses();
    dependencies = new Dependencies(program);
    definitions = new HashMap<>(program.definitions());
  }

  public static Program apply(Program program) {
    PushFilters pass = new PushFilters(program);
    List<PredicateName> topDown = new ArrayList<>(pass.dependencies.bottomUp());
    Collections.reverse(topDown);
    for (PredicateName predicate : topDown) {
      Definition old = pass.definitions.get(predicate);
      if (old != null) {
        pass.definitions.put(
            predicate, old.withRules(old.rules().stream().map(pass::push).toList()));
      }
    }
    return program.with(pass.definitions);
  }

  private Rule push(Rule rule) {
    Rule rest = rule;
    for (Condition condition : rule.all(Condition.class)) {
      if (rule.all(Atom.class).stream().anyMatch(atom -> push(condition, atom))) {
        rest = rest.without(condition);
      }
    }
    return rest;
  }

  private boolean push(Condition condition, Atom atom) {
    Definition callee = definitions.get(atom.predicate());
    if (callee == null
        || callee.isOpaque()
        || callee.rules().stream().anyMatch(Rule::isFact)
        || uses.getOrDefault(atom.predicate(), 0L) > 1
        || dependencies.isRecursive(atom.predicate())
        || !condition.variables().allMatch(atom.arguments()::contains)) {
      return false;
    }
    List<Rule> filtered = new ArrayList<>();
    for (Rule rule : callee.rules()) {
      filtered.add(
          rule.with(condition.substitute(v -> rule.head().argument(atom.arguments().indexOf(v)))));
    }
    definitions.put(atom.predicate(), callee.withRules(filtered));
    return true;
  }
}
