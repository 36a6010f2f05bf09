package dev.quadlog.datalog.plan;

import dev.quadlog.common.Cancellation;
import dev.quadlog.datalog.ast.Atom;
import dev.quadlog.datalog.ast.Equality;
import dev.quadlog.datalog.ast.Literal;
import dev.quadlog.datalog.ast.Names;
import dev.quadlog.datalog.ast.Program;
import dev.quadlog.datalog.ast.Rule;
import dev.quadlog.datalog.ast.Term;
import dev.quadlog.datalog.ast.Variable;
import dev.quadlog.datalog.source.StoredFacts;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** Plans single rules to run on rows that they are given, as recursion and maintenance do. */
public final class RulePlanner {
  private final Planner planner;
  private final CostModel costs;

  RulePlanner(Planner planner, CostModel costs) {
    this.planner = planner;
    this.costs = costs;
  }

  /** For rules that read stored predicates only. */
  public static RulePlanner over(StoredFacts facts, Cancellation cancellation) {
    Planner planner =
        new Planner(new Program(Map.of(), List.of(), Map.of()), facts, false, cancellation);
    return new RulePlanner(planner, planner.costs);
  }

  /**
   * A pipeline from rows that are matched with {@code given} to facts of the head, each at least
   * once. If the rule has stratified aggregates, the rows are different keys of its groups.
   *
   * @param values how many different values a column of the rows is expected to have
   */
  public Pipeline plan(Rule rule, List<Term> given, double rows, double values) {
    Names variables = Names.in(rule.with(new Atom(Atom.GOAL, given)));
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
