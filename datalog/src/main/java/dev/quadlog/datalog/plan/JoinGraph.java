package dev.quadlog.datalog.plan;

import dev.quadlog.common.Cancellation;
import dev.quadlog.datalog.ast.Literal;
import dev.quadlog.datalog.ast.Names;
import dev.quadlog.datalog.ast.Variable;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Atoms as edges between the variables that they share, to be taken apart into trees and a cycle.
 */
final class JoinGraph {
  /**
   * A shorter cycle has nothing between a start's neighbours to merge, and an intersection does
   * better.
   */
  static final int SHORTEST_CYCLE = 4;

  /** What it costs to bring a row of an edge into memory, in rows of a join. */
  static final double COPY_COST = 1.2;

  /** An atom with the conditions on it alone, and one or two of its variables. */
  record Edge(List<Literal> body, List<Variable> ends) {
    Edge from(Variable start) {
      return new Edge(body, Stream.concat(Stream.of(start), ends.stream()).distinct().toList());
    }

    /** Its rows, with a column for each end. */
    Pipeline scan(Planner planner, Names variables) {
      return PipelineBuilder.build(
          planner, planner.costs, variables, List.of(), new Goal(body, Estimate.UNIT, ends, true));
    }
  }

  private final List<Edge> open;

  JoinGraph(List<Edge> edges) {
    open = new ArrayList<>(edges);
  }

  /** A variable of the edges that are left, if there are any. */
  Optional<Variable> anyEnd() {
    return open.stream().findFirst().map(edge -> edge.ends().get(0));
  }

  /**
   * Takes the edges that lead away from every cycle and from the {@code kept} variables. They point
   * outwards, and the outermost come first.
   */
  List<Edge> takeBranches(List<Variable> kept, Cancellation cancellation) {
    List<Edge> branches =
        new ArrayList<>(open.stream().filter(edge -> edge.ends().size() == 1).toList());
    open.removeAll(branches);
    for (int before = -1; before < branches.size(); ) {
      before = branches.size();
      for (Edge edge : List.copyOf(open)) {
        cancellation.check();
        edge.ends().stream()
            .filter(end -> !kept.contains(end) && at(end).size() == 1)
            .findFirst()
            .ifPresent(
                leaf -> {
                  open.remove(edge);
                  branches.add(edge.from(edge.from(leaf).ends().get(1)));
                });
      }
    }
    return branches;
  }

  /** Takes what is left, and returns it in order if it is one long cycle through {@code root}. */
  Optional<List<Edge>> takeCycle(Variable root) {
    List<Edge> cycle = new ArrayList<>();
    Set<Variable> passed = new HashSet<>();
    Variable end = root;
    while (passed.add(end) && !at(end).isEmpty()) {
      Edge edge = at(end).get(0);
      open.remove(edge);
      cycle.add(edge.from(end));
      end = edge.from(end).ends().get(1);
    }
    return Optional.of(cycle)
        .filter(
            unused ->
                open.isEmpty()
                    && cycle.size() >= SHORTEST_CYCLE
                    && cycle.get(cycle.size() - 1).ends().get(1).equals(root));
  }

  private List<Edge> at(Variable end) {
    return open.stream().filter(edge -> edge.ends().contains(end)).toList();
  }
}
