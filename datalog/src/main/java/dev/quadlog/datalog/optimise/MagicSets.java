package dev.quadlog.datalog.optimise;

import dev.quadlog.datalog.analysis.Components;
import dev.quadlog.datalog.analysis.Safety;
import dev.quadlog.datalog.ast.Atom;
import dev.quadlog.datalog.ast.Literal;
import dev.quadlog.datalog.ast.Names;
import dev.quadlog.datalog.ast.PredicateName;
import dev.quadlog.datalog.ast.Program;
import dev.quadlog.datalog.ast.Role;
import dev.quadlog.datalog.ast.Rule;
import dev.quadlog.datalog.ast.Variable;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * Restricts a recursion to the rows whose key columns have values that were asked for.
 *
 * <pre>
 * t(X, Y) :- e(X, Y).                 t_bf(X, Y) :- magic_t(X), e(X, Y).
 * t(X, Z) :- t(X, Y), e(Y, Z).   =>   t_bf(X, Z) :- t_bf(X, Y), e(Y, Z).
 * </pre>
 */
public final class MagicSets {
  /**
   * Rules that are evaluated together.
   *
   * @param seed the predicate that is given the keys, and that {@code answer} is complete for
   * @param demands the predicates that hold what is asked for, if the rules ask for more than the
   *     keys
   */
  public record Recursion(
      List<Rule> rules, PredicateName seed, PredicateName answer, List<PredicateName> demands) {}

  private record Adorned(PredicateName predicate, List<Integer> keys) {}

  private record Renamed(PredicateName answer, PredicateName magic) {}

  private final Program program;
  private final Set<PredicateName> component;
  private final Names names;
  private final Map<Adorned, Renamed> adorned = new LinkedHashMap<>();
  private final Set<Rule> rules = new LinkedHashSet<>();
  private boolean spreads;

  private MagicSets(Program program, Set<PredicateName> component) {
    this.program = program;
    this.component = component;
    names = program.names();
  }

  /** Without keys, the component is computed whole. */
  public static Recursion apply(
      Program program, Set<PredicateName> component, PredicateName predicate, List<Integer> keys) {
    MagicSets pass = new MagicSets(program, component);
    if (keys.isEmpty()) {
      List<Rule> all =
          component.stream()
              .flatMap(member -> program.definition(member).rules().stream())
              .toList();
      return new Recursion(all, pass.names.predicate(Role.MAGIC), predicate, List.of());
    }
    if (component.size() == 1) {
      Optional<Recursion> walk =
          WalkFromKeys.apply(program.definition(predicate), keys, pass.names);
      if (walk.isPresent()) {
        return walk.get();
      }
    }
    Renamed root = pass.adorn(new Adorned(predicate, keys));
    List<PredicateName> demands =
        pass.spreads ? pass.adorned.values().stream().map(Renamed::magic).toList() : List.of();
    return new Recursion(List.copyOf(pass.rules), root.magic(), root.answer(), demands);
  }

  private Renamed adorn(Adorned call) {
    Renamed renamed = adorned.get(call);
    if (renamed == null) {
      PredicateName predicate = call.predicate();
      renamed = new Renamed(names.copy(predicate), names.predicate(Role.MAGIC, predicate));
      adorned.put(call, renamed);
      for (Rule rule : program.definition(predicate).rules()) {
        restrict(rule, call.keys(), renamed);
      }
    }
    return renamed;
  }

  private void restrict(Rule rule, List<Integer> keys, Renamed head) {
    List<Literal> done = new ArrayList<>(List.of(rule.head().redirect(head.magic(), keys)));
    List<Literal> waiting = new ArrayList<>(rule.body());
    Literal guard = done.get(0);
    boolean implied = false;
    while (waiting.stream().anyMatch(this::isRecursive)) {
      Set<Variable> bound = Components.variables(done);
      Literal next = next(waiting, bound);
      waiting.remove(next);
      if (next instanceof Atom atom && isRecursive(atom)) {
        List<Integer> known = keysFor(atom, bound);
        Renamed callee = adorn(new Adorned(atom.predicate(), known));
        Atom demand = atom.redirect(callee.magic(), known);
        if (demand.equals(guard)) {
          // The atom has rows only for keys that were asked for.
          implied = true;
        } else {
          rules.add(new Rule(demand, done));
          spreads = true;
        }
        next = new Atom(callee.answer(), atom.arguments());
      }
      done.add(next);
    }
    done.addAll(waiting);
    rules.add(
        new Rule(
            new Atom(head.answer(), rule.head().arguments()),
            done.subList(implied ? 1 : 0, done.size())));
  }

  /**
   * The known columns of an atom, or fewer if there is a version for those, which spares another.
   */
  private List<Integer> keysFor(Atom atom, Set<Variable> bound) {
    List<Integer> known = atom.columns(term -> Safety.isKnown(term, bound));
    return adorned.keySet().stream()
        .filter(version -> version.predicate().equals(atom.predicate()))
        .map(Adorned::keys)
        .filter(keys -> !keys.isEmpty() && known.containsAll(keys))
        .max(Comparator.comparingInt(List::size))
        .orElse(known);
  }

  /**
   * The atom that passes values on next, whatever the order of the body: one that needs no
   * recursion before one that does, and then the one with the fewest open columns. Assignments pass
   * no values, since they could demand new ones for ever.
   */
  private Literal next(List<Literal> waiting, Set<Variable> bound) {
    List<Atom> atoms = new Rule(new Atom(Atom.GOAL, List.of()), waiting).all(Atom.class);
    List<Atom> linked =
        atoms.stream().filter(atom -> atom.variables().anyMatch(bound::contains)).toList();
    return Collections.min(
        linked.isEmpty() ? atoms.stream().filter(this::isRecursive).toList() : linked,
        Comparator.<Atom, Boolean>comparing(this::isRecursive)
            .thenComparing(atom -> atom.columns(term -> !Safety.isKnown(term, bound)).size())
            .thenComparing(Atom::predicate)
            .thenComparing(Atom::toString));
  }

  private boolean isRecursive(Literal literal) {
    return literal instanceof Atom atom && component.contains(atom.predicate());
  }
}
