package dev.quadlog.datalog.plan;

import dev.quadlog.datalog.ast.Atom;
import dev.quadlog.datalog.ast.Condition;
import dev.quadlog.datalog.ast.Literal;
import dev.quadlog.datalog.ast.Names;
import dev.quadlog.datalog.ast.Variable;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;
import java.util.stream.Stream;

/**
 * Starts a body with the matches of its one long cycle, where joins would pass through many open
 * paths to find them.
 *
 * <pre>
 * :p(A, B), :p(B, C), :p(C, D), :p(D, A), A != C     the four atoms as one operator, then the rest
 * </pre>
 */
final class Cycles {
  private static final int MAX_LITERALS = 32;

  private Cycles() {}

  /**
   * The cheaper of such a plan and the {@code joins}, for a goal without input.
   *
   * @param builder plans a goal as joins, for rows with the given columns
   */
  static Pipeline plan(
      Planner planner,
      Names variables,
      Goal goal,
      Pipeline joins,
      BiFunction<List<Variable>, Goal, Pipeline> builder) {
    if (goal.body().size() < JoinGraph.SHORTEST_CYCLE
        || goal.body().size() > MAX_LITERALS
        || planner.upfrontWeight > 1) {
      return joins;
    }
    List<JoinGraph.Edge> cycle = find(planner, goal.body());
    List<Variable> ends = cycle.stream().map(edge -> edge.ends().get(0)).toList();
    List<Literal> atoms = cycle.stream().map(edge -> edge.body().get(0)).toList();
    // Joins that may drop a variable can skip matches, and this cannot.
    if (cycle.isEmpty() || !(goal.counted() || goal.output().containsAll(ends))) {
      return joins;
    }
    Goal own = new Goal(atoms, Estimate.UNIT, ends, true);
    Estimate matches = JoinOrder.find(own, planner.costs).orElseThrow().end();
    List<Literal> others = new ArrayList<>(goal.body());
    atoms.forEach(others::remove);
    Pipeline rest = builder.apply(ends, new Goal(others, matches, goal.output(), goal.counted()));
    double copying =
        JoinGraph.COPY_COST
            * atoms.stream().mapToDouble(atom -> planner.profiles.whole((Atom) atom).rows()).sum();
    // What a condition saves is a guess, and small beside what hubs can cost the joins.
    List<Literal> unconditional =
        goal.body().stream().filter(literal -> !(literal instanceof Condition)).toList();
    if (copying + matches.rows() + rest.work()
        > builder
            .apply(List.of(), new Goal(unconditional, goal.start(), goal.output(), goal.counted()))
            .work()) {
      return joins;
    }
    Operator first =
        new Operator.Cycle(
            cycle.stream().map(edge -> edge.scan(planner, variables)).toList(),
            builder.apply(List.of(), own));
    return new Pipeline(
        List.of(),
        Stream.concat(
                Stream.of(new Pipeline.Stage(first, ends, matches.rows())), rest.stages().stream())
            .toList(),
        rest.duplicates());
  }

  private static List<JoinGraph.Edge> find(Planner planner, List<Literal> body) {
    List<JoinGraph.Edge> edges = new ArrayList<>();
    for (Literal literal : body) {
      if (literal instanceof Atom atom && planner.canCopy(atom)) {
        List<Variable> ends = atom.variables().toList();
        if (ends.size() == 2 && !ends.get(0).equals(ends.get(1))) {
          edges.add(new JoinGraph.Edge(List.of(atom), ends));
        }
      }
    }
    JoinGraph graph = new JoinGraph(edges);
    graph.takeBranches(List.of(), planner.cancellation);
    return graph.anyEnd().flatMap(graph::takeCycle).orElse(List.of());
  }
}
