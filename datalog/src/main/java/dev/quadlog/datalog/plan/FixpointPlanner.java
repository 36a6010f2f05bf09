package dev.quadlog.datalog.plan;

import static java.util.Objects.requireNonNull;

import dev.quadlog.datalog.ast.Atom;
import dev.quadlog.datalog.ast.Equality;
import dev.quadlog.datalog.ast.Literal;
import dev.quadlog.datalog.ast.Names;
import dev.quadlog.datalog.ast.Rule;
import dev.quadlog.datalog.ast.Term;
import dev.quadlog.datalog.ast.Variable;
import dev.quadlog.datalog.rewrite.MagicSets;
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
    Set<String> component = planner.dependencies.component(atom.predicate());
    MagicSets.Recursion recursion =
        MagicSets.apply(planner.program, component, atom.predicate(), keys);
    Map<String, Integer> arities = new LinkedHashMap<>(Map.of(recursion.seed(), keys.size()));
    arities.put(recursion.answer(), atom.arity());
    for (Rule rule : recursion.rules()) {
      arities.put(rule.predicate(), rule.head().arity());
    }
    Profile expected = planner.profiles.keyed(atom, keys, 1);
    double values = IntStream.range(0, atom.arity()).mapToDouble(expected::values).max().orElse(1);
    Map<String, Profile> locals = new HashMap<>();
    arities.forEach(
        (name, arity) ->
            locals.put(
                name, new Profile(expected.rows(), 0, Collections.nCopies(arity, values)).asSet()));
    CostModel costs = new CostModel(planner, locals);

    List<Source.Variant> variants = new ArrayList<>();
    for (Rule rule : recursion.rules()) {
      List<Atom> growing = rule.all(Atom.class).stream().filter(costs::isLocal).toList();
      if (growing.isEmpty()) {
        variants.add(
            new Source.Variant(
                rule.predicate(), null, pipeline(rule, List.of(), 1, 1, costs), true));
      }
      for (Atom delta : growing) {
        double rows = requireNonNull(locals.get(delta.predicate())).rows();
        Pipeline pipeline = pipeline(rule.without(delta), delta.arguments(), rows, values, costs);
        variants.add(
            new Source.Variant(rule.predicate(), delta.predicate(), pipeline, growing.size() == 1));
      }
    }
    return new Source.Recursive(keys, recursion.seed(), recursion.answer(), arities, variants);
  }

  private Pipeline pipeline(
      Rule rule, List<Term> given, double rows, double values, CostModel costs) {
    Names variables = Names.in(rule.with(new Atom("delta", given)));
    List<Literal> body = new ArrayList<>(rule.body());
    List<Variable> input = asColumns(given, variables, body);
    List<Variable> output = asColumns(rule.head().arguments(), variables, body);
    Estimate start = Estimate.of(values, input).with(rows, 0, Map.of());
    return PipelineBuilder.build(
        planner, costs, variables, input, new Goal(body, start, output, false));
  }

  /** A different variable for each term, tied to it by an equality where it is not the term. */
  private static List<Variable> asColumns(List<Term> terms, Names variables, List<Literal> body) {
    List<Variable> columns = new ArrayList<>();
    for (Term term : terms) {
      if (term instanceof Variable variable && !columns.contains(variable)) {
        columns.add(variable);
      } else {
        Variable column = variables.variable("Value");
        columns.add(column);
        body.add(new Equality(column, term));
      }
    }
    return columns;
  }
}
