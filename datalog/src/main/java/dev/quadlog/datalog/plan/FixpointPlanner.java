package dev.quadlog.datalog.plan;

import static java.util.Objects.requireNonNull;

import dev.quadlog.datalog.ast.Atom;
import dev.quadlog.datalog.ast.PredicateName;
import dev.quadlog.datalog.ast.Rule;
import dev.quadlog.datalog.optimise.MagicSets;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * Plans a recursion for semi-naive evaluation: each rule once for each atom that can grow. These
 * first plans rest on estimates, and are replaced as the tables fill.
 */
final class FixpointPlanner {
  /** Demand is given up when it exceeds this share of the values that the rules can meet. */
  static final double DEMAND_SHARE = 0.25;

  private final Planner planner;

  FixpointPlanner(Planner planner) {
    this.planner = planner;
  }

  Source.Recursive plan(Atom atom, List<Integer> keys) {
    Set<PredicateName> component = planner.dependencies.component(atom.predicate());
    MagicSets.Recursion recursion =
        MagicSets.apply(planner.program, component, atom.predicate(), keys);
    Map<PredicateName, Integer> arities =
        new LinkedHashMap<>(Map.of(recursion.seed(), keys.size()));
    arities.put(recursion.answer(), atom.arity());
    for (Rule rule : recursion.rules()) {
      arities.put(rule.predicate(), rule.head().arity());
    }
    Profile expected = planner.profiles.keyed(atom, keys, 1);
    double values = IntStream.range(0, atom.arity()).mapToDouble(expected::values).max().orElse(1);
    Map<PredicateName, Profile> locals = new HashMap<>();
    arities.forEach(
        (name, arity) ->
            locals.put(
                name, new Profile(expected.rows(), 0, Collections.nCopies(arity, values)).asSet()));
    CostModel costs = new CostModel(planner, locals, Map.of(), Map.of());
    RulePlanner rules = new RulePlanner(planner, costs);
    List<Atom> facts = new ArrayList<>();
    List<Source.Exit> exits = new ArrayList<>();
    List<RulePlan> loops = new ArrayList<>();
    for (Rule rule : recursion.rules()) {
      List<Atom> growing = rule.all(Atom.class).stream().filter(costs::isLocal).toList();
      if (rule.isFact()) {
        facts.add(rule.head());
      } else if (growing.isEmpty()) {
        exits.add(new Source.Exit(rule.predicate(), rules.plan(rule, List.of(), 1, 1)));
      }
      for (Atom delta : growing) {
        double rows = requireNonNull(locals.get(delta.predicate())).rows();
        loops.add(rules.plan(new DeltaRule(rule.without(delta), delta), rows, values));
      }
    }
    Source.Demand demand =
        new Source.Demand(
            atom.predicate(),
            recursion.demands(),
            recursion.demands().isEmpty() ? 0 : DEMAND_SHARE * planner.profiles.domain(component));
    return new Source.Recursive(
        keys, recursion.seed(), recursion.answer(), arities, facts, exits, loops, demand);
  }
}
