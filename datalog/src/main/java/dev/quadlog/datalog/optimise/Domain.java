package dev.quadlog.datalog.optimise;

import dev.quadlog.datalog.ast.Atom;
import dev.quadlog.datalog.ast.PredicateName;
import dev.quadlog.datalog.ast.Program;
import dev.quadlog.datalog.ast.Rule;
import dev.quadlog.datalog.ast.Term;
import dev.quadlog.datalog.ast.Variable;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * A set of values that stored atoms give, such as the nodes of a graph, and what is known to lie
 * within it.
 *
 * <pre>
 * node(X) :- triple(X, _, _).
 * node(X) :- triple(_, _, X).
 * </pre>
 */
public final class Domain {
  private record Column(PredicateName predicate, int number) {}

  private final Program program;
  private final List<Rule> rules;

  /** The columns that are within it, provided that those whose proof is under way are. */
  private final List<Column> assumed = new ArrayList<>();

  private final Map<Column, Boolean> within = new HashMap<>();

  private Domain(Program program, List<Rule> rules) {
    this.program = program;
    this.rules = rules;
  }

  /** Those of a program, by predicate. */
  public static Map<PredicateName, Domain> all(Program program) {
    Map<PredicateName, Domain> domains = new HashMap<>();
    program
        .definitions()
        .forEach(
            (name, definition) -> {
              List<Rule> rules = definition.rules();
              if (!definition.bag()
                  && !rules.isEmpty()
                  && rules.stream().allMatch(Domain::readsOneColumn)
                  && !definition.isOpaque()) {
                domains.put(name, new Domain(program, rules));
              }
            });
    return domains;
  }

  private static boolean readsOneColumn(Rule rule) {
    return rule.head().arity() == 1
        && rule.head().argument(0) instanceof Variable
        && rule.body().size() == 1
        && rule.body().get(0) instanceof Atom atom
        && atom.isStored();
  }

  /** Whether a term is within it wherever a rule's body holds. */
  boolean has(Term term, Rule rule) {
    for (Atom atom : rule.all(Atom.class)) {
      if (has(term, atom)) {
        return true;
      }
    }
    return false;
  }

  /** Whether a term is within it wherever an atom of the program holds. */
  public boolean has(Term term, Atom atom) {
    for (int column : atom.columns(term::equals)) {
      if (atom.isStored()
          ? rules.stream().anyMatch(own -> derives(own, term, atom))
          : hasAll(new Column(atom.predicate(), column))) {
        return true;
      }
    }
    return false;
  }

  private static boolean derives(Rule rule, Term term, Atom fact) {
    Atom pattern = (Atom) rule.body().get(0);
    if (!pattern.predicate().equals(fact.predicate()) || pattern.arity() != fact.arity()) {
      return false;
    }
    Map<Term, Term> values = new HashMap<>(Map.of(rule.head().argument(0), term));
    for (int column = 0; column < fact.arity(); column++) {
      Term formal = pattern.argument(column);
      Term actual = fact.argument(column);
      if (!actual.equals(
          formal instanceof Variable ? values.computeIfAbsent(formal, unused -> actual) : formal)) {
        return false;
      }
    }
    return true;
  }

  /** By induction on the derivations, so a recursive rule may rely on the claim itself. */
  private boolean hasAll(Column column) {
    Boolean known = within.putIfAbsent(column, true);
    if (known != null) {
      return known;
    }
    int before = assumed.size();
    assumed.add(column);
    for (Rule rule : program.definition(column.predicate()).rules()) {
      if (!has(rule.head().argument(column.number()), rule)) {
        List<Column> unfounded = assumed.subList(before, assumed.size());
        unfounded.forEach(within::remove);
        unfounded.clear();
        within.put(column, false);
        return false;
      }
    }
    return true;
  }
}
