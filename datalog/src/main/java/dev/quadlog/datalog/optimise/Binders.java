package dev.quadlog.datalog.optimise;

import static java.util.Objects.requireNonNull;

import dev.quadlog.datalog.analysis.Components;
import dev.quadlog.datalog.analysis.Safety;
import dev.quadlog.datalog.ast.Atom;
import dev.quadlog.datalog.ast.Equality;
import dev.quadlog.datalog.ast.Expression;
import dev.quadlog.datalog.ast.Literal;
import dev.quadlog.datalog.ast.OuterJoin;
import dev.quadlog.datalog.ast.Rule;
import dev.quadlog.datalog.ast.Term;
import dev.quadlog.datalog.ast.Variable;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** Which literals of a body give values to which variables. */
final class Binders {
  private final List<Atom> atoms;
  private final Set<Variable> given;

  /** The assignment or outer join of each variable that is neither given nor in an atom. */
  private final Map<Variable, Literal> computed = new HashMap<>();

  /** A number for each set of variables that joins hold together. All given ones are in one set. */
  private final Map<Variable, Integer> regions = new HashMap<>();

  Binders(Rule rule, Set<Variable> given) {
    this.given = given;
    atoms = rule.all(Atom.class);
    Set<Variable> bound = Components.variables(atoms);
    bound.addAll(given);
    for (int before = -1; before < bound.size(); ) {
      before = bound.size();
      for (Literal literal : rule.body()) {
        if ((literal instanceof Equality || literal instanceof OuterJoin)
            && Safety.canRun(literal, bound)) {
          literal.variables().filter(bound::add).forEach(v -> computed.put(v, literal));
        }
      }
    }
    List<Literal> joins = new ArrayList<>(atoms);
    joins.addAll(rule.all(OuterJoin.class));
    joins.add(Atom.of(Atom.GOAL, given));
    List<List<Literal>> components = Components.of(joins, variable -> true);
    for (int i = 0; i < components.size(); i++) {
      for (Variable variable : Components.variables(components.get(i))) {
        regions.put(variable, i);
      }
    }
  }

  /** Whether an equality gives a variable its value, and so is no test. */
  boolean assigns(Equality equality) {
    return equality.variables().anyMatch(variable -> equality.equals(computed.get(variable)));
  }

  /** The expression whose value is assigned to a variable, if there is one. */
  Optional<Expression> assignment(Variable variable) {
    return computed.get(variable) instanceof Equality equality
        ? Optional.of(equality.target().equals(variable) ? equality.value() : equality.target())
        : Optional.empty();
  }

  /** The sets of joined variables on which an expression depends. */
  Set<Integer> regions(Expression expression) {
    Set<Integer> found = new HashSet<>();
    for (Variable variable : closure(expression.variables().toList())) {
      if (regions.containsKey(variable)) {
        found.add(regions.get(variable));
      }
    }
    return found;
  }

  /** The variables together with all those from which they are computed. */
  private Set<Variable> closure(Collection<Variable> variables) {
    Set<Variable> found = new LinkedHashSet<>();
    Deque<Variable> open = new ArrayDeque<>(variables);
    while (!open.isEmpty()) {
      Variable variable = open.remove();
      Literal binder = computed.get(variable);
      if (found.add(variable) && binder != null) {
        Stream<? extends Expression> inputs =
            binder instanceof OuterJoin join
                ? join.inputs().stream()
                : assignment(variable).stream();
        inputs.flatMap(Expression::variables).forEach(open::add);
      }
    }
    return found;
  }

  /**
   * The least literals that bind some variables.
   *
   * @param selfContained whether the literals are connected and need no value from outside
   */
  record Side(Set<Literal> literals, boolean selfContained) {
    /** Whether two sides describe the same thing, so that a test between them is a mere filter. */
    boolean overlaps(Side other) {
      return !Collections.disjoint(literals, other.literals)
          || !Collections.disjoint(subjects(), other.subjects());
    }

    private List<Term> subjects() {
      return literals.stream()
          .filter(literal -> literal instanceof Atom atom && atom.isStatement())
          .map(statement -> ((Atom) statement).argument(0))
          .filter(Variable.class::isInstance)
          .toList();
    }
  }

  /** Whether one atom binds all that two lists of variables are computed from. */
  boolean inOneAtom(Collection<Variable> some, Collection<Variable> others) {
    Set<Variable> roots = closure(some);
    roots.addAll(closure(others));
    roots.removeAll(computed.keySet());
    return atoms.stream().anyMatch(atom -> atom.arguments().containsAll(roots));
  }

  Side side(Collection<Variable> variables) {
    Set<Literal> literals = new LinkedHashSet<>();
    Set<Variable> open = new LinkedHashSet<>();
    boolean selfContained = true;
    for (Variable variable : closure(variables)) {
      Literal binder = computed.get(variable);
      if (binder != null) {
        literals.add(binder);
      } else if (given.contains(variable) || !regions.containsKey(variable)) {
        selfContained = false;
      } else {
        open.add(variable);
      }
    }
    List<Atom> chosen = new ArrayList<>();
    while (!open.isEmpty()) {
      List<Atom> chain = chosen.isEmpty() ? List.of() : chain(chosen, open);
      selfContained &= chosen.isEmpty() || !chain.isEmpty();
      chosen.addAll(chain.isEmpty() ? List.of(widest(open)) : chain);
      open.removeAll(Components.variables(chosen));
    }
    literals.addAll(chosen);
    return new Side(literals, selfContained);
  }

  /** The first atom that has most of the variables. */
  private Atom widest(Set<Variable> variables) {
    return Collections.max(
        atoms,
        Comparator.comparingLong(
            atom -> atom.variables().distinct().filter(variables::contains).count()));
  }

  /** A shortest chain of atoms from the chosen ones to a wanted variable, or else no atoms. */
  private List<Atom> chain(List<Atom> chosen, Set<Variable> wanted) {
    Map<Variable, List<Atom>> chains = new HashMap<>();
    Deque<Variable> open = new ArrayDeque<>(Components.variables(chosen));
    open.forEach(variable -> chains.put(variable, List.of()));
    while (!open.isEmpty()) {
      Variable end = open.remove();
      for (Atom atom : atoms) {
        if (atom.arguments().contains(end)) {
          List<Atom> chain = new ArrayList<>(requireNonNull(chains.get(end)));
          chain.add(atom);
          if (atom.variables().anyMatch(wanted::contains)) {
            return chain;
          }
          atom.variables().filter(v -> chains.putIfAbsent(v, chain) == null).forEach(open::add);
        }
      }
    }
    return List.of();
  }
}
