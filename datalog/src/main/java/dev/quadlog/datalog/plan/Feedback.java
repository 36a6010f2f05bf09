package dev.quadlog.datalog.plan;

import dev.quadlog.datalog.ast.Literal;
import dev.quadlog.datalog.ast.Variable;
import dev.quadlog.datalog.table.Table;
import java.util.List;
import java.util.Map;

/**
 * What running a rule has shown, for its next plan. Statistics miss skew and correlation, and a
 * measured fan-out has both in it.
 *
 * @param table has the rows that the rule is given
 * @param rows how many it has been given, with those that wait
 * @param fanOuts the rows that came out of a step for each that went in
 */
public record Feedback(Table table, long rows, Map<Lookup, Double> fanOuts) {
  /** A literal, with those of its variables that have values when it runs. */
  public record Lookup(Literal literal, List<Variable> known) {
    static Lookup of(Literal literal, Estimate before) {
      return new Lookup(literal, literal.variables().filter(before::knows).toList());
    }
  }
}
