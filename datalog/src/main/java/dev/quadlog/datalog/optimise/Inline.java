package dev.quadlog.datalog.optimise;

import dev.quadlog.datalog.analysis.Dependencies;
import dev.quadlog.datalog.ast.Atom;
import dev.quadlog.datalog.ast.Definition;
import dev.quadlog.datalog.ast.Literal;
import dev.quadlog.datalog.ast.Names;
import dev.quadlog.datalog.ast.Negation;
import dev.quadlog.datalog.ast.PredicateName;
import dev.quadlog.datalog.ast.Program;
import dev.quadlog.datalog.ast.Reference;
import dev.quadlog.datalog.ast.Rule;
import dev.quadlog.datalog.ast.Variable;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * Puts the body of a predicate's only rule in the place of an atom, so that the planner orders all
 * the joins together.
 *
 * <pre>
 * p(X) :- a(X, Y), b(Y).
 * q(X) :- p(X), c(X).     =>   q(X) :- a(X, Y), b(Y), c(X).
 * </pre>
 */
final class Inline {
  /** A predicate with several readers is copied only if it is this short. */
  private static final int MAX_COPIED_LITERALS = 4;

  private final Map<PredicateName, Long> uses;
  private final Dependencies dependencies;
  private final Map<PredicateName, Definition> definitions;

  private Inline(Program program) {
    uses = program.uses();
    dependencies = new Dependencies(program);
    definitions = new HashMap<>(program.definitions());
  }

  static Program apply(Program program) {
    Inline pass = new Inline(program);
    for (PredicateName predicate : pass.dependencies.bottomUp()) {
      pass.definitions.computeIfPresent(
          predicate,
          (unused, old) ->
              old.withRules(old.rules().stream().map(r -> pass.inline(r, old.counts(r))).toList()));
    }
    return program.with(pass.definitions);
  }

  private Rule inline(Rule rule, boolean counts) {
    Names variables = Names.in(rule);
    // The step of a recursion stays a predicate, so that its rows can serve every round.
    boolean recursive = dependencies.isRecursive(rule.predicate());
    List<Literal> body = new ArrayList<>();
    for (Literal literal : rule.body()) {
      Definition callee = literal instanceof Atom atom ? definitions.get(atom.predicate()) : null;
      if (callee != null
          && fits(callee, counts, recursive)
          && !joinsOnInvention(rule, (Atom) literal, callee.rules().get(0))) {
        body.addAll(callee.rules().get(0).unfold((Atom) literal, variables));
      } else {
        body.add(literal);
      }
    }
    return new Rule(rule.head(), body);
  }

  private boolean fits(Definition callee, boolean counts, boolean inRecursion) {
    if (callee.rules().size() != 1 || callee.isOpaque()) {
      return false;
    }
    Rule rule = callee.rules().get(0);
    int size = rule.body().size();
    boolean shared = uses.getOrDefault(rule.predicate(), 0L) > 1;
    return !dependencies.isRecursive(rule.predicate())
        && (inRecursion ? size <= 1 : !shared || size <= MAX_COPIED_LITERALS)
        && (!counts || callee.bag() || derivesEachRowOnce(rule));
  }

  /** A join on a Skolem term would become a cross product and a test. */
  private static boolean joinsOnInvention(Rule caller, Atom call, Rule callee) {
    return callee.inventions().stream()
        .flatMap(
            invention -> call.arguments(callee.head().columns(invention.target()::equals)).stream())
        .anyMatch(
            term ->
                caller.all(Atom.class).stream()
                        .filter(atom -> atom.arguments().contains(term))
                        .count()
                    > 1);
  }

  private boolean derivesEachRowOnce(Rule rule) {
    Set<Variable> head = rule.head().variables().collect(Collectors.toSet());
    for (Reference reference : rule.all(Reference.class)) {
      Definition read = definitions.get(reference.atom().predicate());
      if (!(reference instanceof Negation)
          && ((read != null && read.bag()) || !reference.variables().allMatch(head::contains))) {
        return false;
      }
    }
    return true;
  }
}
