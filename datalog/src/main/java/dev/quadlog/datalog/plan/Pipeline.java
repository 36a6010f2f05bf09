package dev.quadlog.datalog.plan;

import dev.quadlog.datalog.ast.Variable;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Operators, each of which takes the rows of the one before. */
public record Pipeline(List<Variable> input, List<Stage> stages, Duplicates duplicates) {
  /** Whether different input rows can give a row twice. */
  public enum Duplicates {
    NONE,
    /** Only those that the last {@link Operator.Distinct} lets through. */
    LEAKED,
    ANY
  }

  /**
   * An operator in its place.
   *
   * @param output the variables that it hands on, in the order of their columns
   * @param rows how many rows that is expected to be
   * @param lookup the literal that it runs, if its fan-out is worth measuring
   */
  public record Stage(
      Operator operator, List<Variable> output, double rows, Feedback.@Nullable Lookup lookup) {
    public Stage(Operator operator, List<Variable> output, double rows) {
      this(operator, output, rows, null);
    }
  }

  public List<Variable> output() {
    return stages.isEmpty() ? input : stages.get(stages.size() - 1).output();
  }

  public double rows() {
    return stages.isEmpty() ? 1 : stages.get(stages.size() - 1).rows();
  }

  /** Whether its rows start out in an order that the program asked for. */
  public boolean isOrdered() {
    Operator first = stages.isEmpty() ? null : stages.get(0).operator();
    if (first instanceof Operator.HashJoin join) {
      return join.source() instanceof Source.Derived table && table.pipeline().isOrdered();
    }
    if (first instanceof Operator.Union union) {
      return union.branches().stream().anyMatch(Pipeline::isOrdered);
    }
    return first instanceof Operator.Sort || first instanceof Operator.Slice;
  }

  /** The scan that it starts with, if that runs from one end for a sort. */
  public Optional<Scan> directedScan() {
    return !stages.isEmpty() && stages.get(0).operator() instanceof Operator.IndexJoin join
        ? Optional.ofNullable(join.scan()).filter(scan -> scan.direction() != Scan.Direction.ANY)
        : Optional.empty();
  }

  /** Whether a step of it keeps a monotonic aggregate, and so must see all rows. */
  public boolean accumulates() {
    return !stages.isEmpty()
        && stages.get(stages.size() - 1).operator() instanceof Operator.Running;
  }

  /** The rows that all its stages would give as plain joins. */
  double work() {
    return stages.stream()
        .mapToDouble(
            stage ->
                stage.operator() instanceof Operator.Intersect both
                    ? both.joins().work()
                    : stage.operator() instanceof Operator.Cycle cycle
                        ? cycle.joins().work()
                        : stage.operator() instanceof Operator.Filter ? 0 : stage.rows())
        .sum();
  }

  /** For an operator that reads a whole pipeline of its own. */
  static Pipeline of(Operator operator, List<Variable> output, double rows) {
    return new Pipeline(List.of(), List.of(new Stage(operator, output, rows)), Duplicates.NONE);
  }

  Pipeline then(Operator operator) {
    return then(operator, output());
  }

  Pipeline then(Operator operator, List<Variable> output) {
    Stage last = new Stage(operator, output, rows());
    return new Pipeline(
        input, Stream.concat(stages.stream(), Stream.of(last)).toList(), duplicates);
  }

  boolean unique() {
    return duplicates == Duplicates.NONE;
  }

  /** The same rows, each once. */
  Pipeline distinct() {
    if (duplicates != Duplicates.LEAKED) {
      return unique() ? this : then(new Operator.Distinct(output(), true));
    }
    List<Stage> exact = new ArrayList<>(stages);
    int last = exact.size() - 1;
    while (!(exact.get(last).operator() instanceof Operator.Distinct)) {
      last--;
    }
    Stage stage = exact.get(last);
    exact.set(
        last, new Stage(new Operator.Distinct(stage.output(), true), stage.output(), stage.rows()));
    return new Pipeline(input, exact, Duplicates.NONE);
  }
}
