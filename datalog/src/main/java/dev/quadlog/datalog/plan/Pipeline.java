package dev.quadlog.datalog.plan;

import dev.quadlog.datalog.ast.Variable;
import java.util.List;
import java.util.stream.Stream;

/**
 * Operators, each of which takes the rows of the one before.
 *
 * @param unique whether different input rows give no row twice
 */
public record Pipeline(List<Variable> input, List<Stage> stages, boolean unique) {
  /**
   * An operator in its place.
   *
   * @param output the variables that it hands on, in the order of their columns
   * @param rows how many rows that is expected to be
   */
  public record Stage(Operator operator, List<Variable> output, double rows) {}

  public List<Variable> output() {
    return stages.isEmpty() ? input : stages.get(stages.size() - 1).output();
  }

  public double rows() {
    return stages.isEmpty() ? 1 : stages.get(stages.size() - 1).rows();
  }

  /** For an operator that reads a whole pipeline of its own. */
  static Pipeline of(Operator operator, List<Variable> output, double rows) {
    return new Pipeline(List.of(), List.of(new Stage(operator, output, rows)), true);
  }

  Pipeline then(Operator operator) {
    Stage last = new Stage(operator, output(), rows());
    return new Pipeline(input, Stream.concat(stages.stream(), Stream.of(last)).toList(), unique);
  }
}
