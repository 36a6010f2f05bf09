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

/** Plans a recursion for semi-naive evaluation: each rule once for each atom that can grow. */
final class FixpointPlanner {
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
    CostModel costs = new CostModel(planner, locals);
    RulePlanner rules = new RulePlanner(planner, costs);

    List<Source.Variant> variants = new ArrayList<>();
    for (Rule rule : recursion.rules()) {
      List<Atom> growing = rule.all(Atom.class).stream().filter(costs::isLocal).toList();
      if (growing.isEmpty()) {
        variants.add(
            new Source.Variant(rule.predicate(), null, rules.plan(rule, List.of(), 1, 1), true));
      }
      for (Atom delta : growing) {
        double rows = requireNonNull(locals.get(delta.predicate())).rows();
        Pipeline pipeline = rules.plan(rule.without(delta), delta.arguments(), rows, values);
        variants.add(
            new Source.Variant(rule.predicate(), delta.predicate(), pipeline, growing.size() == 1));
      }
    }
    return new Source.Recursive(keys, recursion.seed(), recursion.answer(), arities, variants);
  }
}
