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
import java.util.HashMap;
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
   */
  public record Recursion(List<Rule> rules, PredicateName seed, PredicateName answer) {}

  private record Adorned(PredicateName predicate, List<Integer> keys) {}

  private record Renamed(PredicateName answer, PredicateName magic) {}

  private final Program program;
  private final Set<PredicateName> component;
  private final Names names;
  private final Map<Adorned, Renamed> adorned = new HashMap<>();
  private final Set<Rule> rules = new LinkedHashSet<>();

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
      return new Recursion(all, pass.names.predicate(Role.MAGIC), predicate);
    }
    if (component.size() == 1) {
      Optional<Recursion> walk =
          WalkFromKeys.apply(program.definition(predicate), keys, pass.names);
      if (walk.isPresent()) {
        return walk.get();
      }
    }
    Renamed root = pass.adorn(new Adorned(predicate, keys));
    return new Recursion(List.copyOf(pass.rules), root.magic(), root.answer());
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
        List<Integer> known = atom.columns(term -> Safety.isKnown(term, bound));
        Renamed callee = adorn(new Adorned(atom.predicate(), known));
        Atom demand = atom.redirect(callee.magic(), known);
        if (demand.equals(guard)) {
          // The atom has rows only for keys that were asked for.
          implied = true;
        } else {
          rules.add(new Rule(demand, done));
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
   * The atom that passes values on next. Assignments pass none, since they could demand new values
   * for ever.
   */
  private Literal next(List<Literal> waiting, Set<Variable> bound) {
    return waiting.stream()
        .filter(literal -> literal instanceof Atom && literal.variables().anyMatch(bound::contains))
        .findFirst()
        .orElseGet(() -> waiting.stream().filter(this::isRecursive).findFirst().orElseThrow());
  }

  private boolean isRecursive(Literal literal) {
    return literal instanceof Atom atom && component.contains(atom.predicate());
  }
}
