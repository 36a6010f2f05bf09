package dev.quadlog.datalog.plan;

import dev.quadlog.datalog.ast.Atom;
import dev.quadlog.datalog.ast.Condition;
import dev.quadlog.datalog.ast.Literal;
import dev.quadlog.datalog.ast.Variable;
import java.util.Collections;
import java.util.List;

/**
 * Finds where a cycle closes: a join that binds one variable, and then one that only tests it.
 *
 * <pre>
 * ..., :p(B, C), :p(C, A)     C is in both the successors of B and the predecessors of A
 * </pre>
 */
final class Intersections {
  /**
   * Both atoms are copied to memory, which pays once the first join is expected to give this share
   * of their rows.
   */
  private static final double LEAST_SHARE = 0.5;

  private Intersections() {}

  /**
   * Says whether the move at {@code position} and the next atom should be one stage. If so it puts
   * that atom ahead of the conditions between them, which would else see every candidate.
   *
   * @param input the variables that are known before
   */
  static boolean pair(
      Planner planner, List<Variable> input, List<CostModel.Move> moves, int position) {
    int last = position + 1;
    while (last < moves.size() && moves.get(last).literal() instanceof Condition) {
      last++;
    }
    if (last == moves.size()
        || !closes(planner, input, moves.get(position), moves.get(last).literal())) {
      return false;
    }
    Estimate after = moves.get(last).after();
    List<CostModel.Move> moved = moves.subList(position + 1, last + 1);
    Collections.rotate(moved, 1);
    moved.replaceAll(move -> move.then(after));
    return true;
  }

  private static boolean closes(
      Planner planner, List<Variable> input, CostModel.Move first, Literal second) {
    if (first.ranges() != null
        || !(first.literal() instanceof Atom binding && second instanceof Atom testing)) {
      return false;
    }
    List<Variable> free = binding.variables().filter(v -> !input.contains(v)).toList();
    return free.size() == 1
        && isEdge(planner, binding, free.get(0), input)
        && isEdge(planner, testing, free.get(0), input)
        && first.after().rows()
            >= LEAST_SHARE
                * (planner.profiles.whole(binding).rows() + planner.profiles.whole(testing).rows());
  }

  /**
   * One stage for the two {@code joins}, which read these atoms on rows with the {@code input}
   * columns.
   */
  static Pipeline.Stage fuse(
      Planner planner,
      List<Variable> input,
      Atom binding,
      Atom testing,
      List<Pipeline.Stage> joins) {
    Variable variable = binding.variables().filter(v -> !input.contains(v)).findAny().orElseThrow();
    Operator both =
        new Operator.Intersect(
            variable,
            scan(planner, binding, variable),
            scan(planner, testing, variable),
            new Pipeline(input, List.copyOf(joins), Pipeline.Duplicates.ANY));
    return new Pipeline.Stage(both, joins.get(1).output(), joins.get(1).rows());
  }

  /** Whether an atom is stored, and links a known variable to this one. */
  private static boolean isEdge(
      Planner planner, Atom atom, Variable variable, List<Variable> known) {
    List<Variable> variables = atom.variables().toList();
    return variables.size() == 2
        && variables.contains(variable)
        && variables.stream().anyMatch(known::contains)
        && planner.canCopy(atom);
  }

  private static Pipeline scan(Planner planner, Atom atom, Variable variable) {
    Variable key = atom.variables().filter(v -> !v.equals(variable)).findAny().orElseThrow();
    List<Variable> pair = List.of(key, variable);
    return Pipeline.of(
        planner.read(atom, pair, pair, List.of(key)), pair, planner.profiles.whole(atom).rows());
  }
}
