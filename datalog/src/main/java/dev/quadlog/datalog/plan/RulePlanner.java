package dev.quadlog.datalog.plan;

import dev.quadlog.common.Cancellation;
import dev.quadlog.datalog.ast.Atom;
import dev.quadlog.datalog.ast.Definition;
import dev.quadlog.datalog.ast.Equality;
import dev.quadlog.datalog.ast.Literal;
import dev.quadlog.datalog.ast.Names;
import dev.quadlog.datalog.ast.Output;
import dev.quadlog.datalog.ast.PredicateName;
import dev.quadlog.datalog.ast.Program;
import dev.quadlog.datalog.ast.Reference;
import dev.quadlog.datalog.ast.Rule;
import dev.quadlog.datalog.ast.Term;
import dev.quadlog.datalog.ast.Variable;
import dev.quadlog.datalog.source.FactSources;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** Plans single rules to run on rows that they are given, as recursion and maintenance do. */
public final class RulePlanner {
  private final Planner planner;
  private final CostModel costs;

  RulePlanner(Planner planner, CostModel costs) {
    this.planner = planner;
    this.costs = costs;
  }

  /** For rules that read stored predicates, and some that are defined over those. */
  public static RulePlanner over(
      FactSources facts, Map<PredicateName, Definition> defined, Cancellation cancellation) {
    List<Output> outputs =
        defined.keySet().stream().map(name -> new Output(name, List.of())).toList();
    Planner planner =
        new Planner(new Program(defined, outputs, Map.of()), facts, false, cancellation);
    return new RulePlanner(planner, planner.costs);
  }

  public Planner planner() {
    return planner;
  }

  /** For so many rows, each of whose columns has so many different values. */
  public RulePlan plan(DeltaRule rule, double rows, double values) {
    return plan(rule, rows, Collections.nCopies(rule.given().arity(), values));
  }

  RulePlan plan(DeltaRule delta, double rows, List<Double> values) {
    Pipeline pipeline = plan(delta.rule(), delta.given().arguments(), rows, values);
    double work = pipeline.stages().stream().mapToDouble(Pipeline.Stage::rows).sum();
    boolean alternatives = delta.rule().all(Reference.class).size() > 1 && !pipeline.accumulates();
    return new RulePlan(delta, pipeline, rows, Math.max(1, work / Math.max(1, rows)), alternatives);
  }

  /**
   * A pipeline from rows that are matched with {@code given} to facts of the head, each at least
   * once. If the rule has stratified aggregates, the rows are different keys of its groups.
   *
   * @param values how many different values a column of the rows is expected to have
   */
  public Pipeline plan(Rule rule, List<Term> given, double rows, double values) {
    return plan(rule, given, rows, Collections.nCopies(given.size(), values));
  }

  private Pipeline plan(Rule rule, List<Term> given, double rows, List<Double> values) {
    Names variables = Names.in(rule.with(new Atom(Atom.GOAL, given)));
    List<Literal> body = new ArrayList<>(rule.body());
    List<Variable> input = asColumns(given, variables, body);
    List<Variable> output = asColumns(rule.head().arguments(), variables, body);
    Map<Variable, Double> distinct = new HashMap<>();
    IntStream.range(0, input.size()).forEach(i -> distinct.put(input.get(i), values.get(i)));
    Estimate start = new Estimate(rows, 0, distinct, null);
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
