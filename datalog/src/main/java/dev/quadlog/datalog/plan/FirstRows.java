package dev.quadlog.datalog.plan;

import dev.quadlog.datalog.analysis.Components;
import dev.quadlog.datalog.ast.Atom;
import dev.quadlog.datalog.ast.Expression;
import dev.quadlog.datalog.ast.Literal;
import dev.quadlog.datalog.ast.Modifiers;
import dev.quadlog.datalog.ast.Names;
import dev.quadlog.datalog.ast.Reference;
import dev.quadlog.datalog.ast.Rule;
import dev.quadlog.datalog.ast.Variable;
import dev.quadlog.datalog.source.AccessPath;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Plans the rows for a sort of which only the first are wanted. If a stored atom has the leading
 * sort key, the plan can start from one end of that atom's index, and the sort stops the scan once
 * it has enough. Terms whose ids are not in order are all read.
 */
final class FirstRows {
  /**
   * Rows in the order of a value reach the other atoms at random, and the estimate may be too low.
   */
  private static final double SCATTER_COST = 4;

  private FirstRows() {}

  /**
   * The better of such a plan and the usual one.
   *
   * @param goal the body and the output of the usual plan, which has no input
   */
  static Pipeline plan(
      Planner planner,
      Names variables,
      Goal goal,
      Pipeline usual,
      Modifiers.SortKey key,
      long first) {
    Variable variable = goal.output().get(key.column());
    Pipeline best = usual;
    double least = usual.work();
    for (Atom atom : new Rule(Atom.of(Atom.GOAL), goal.body()).all(Atom.class)) {
      List<Variable> free = atom.variables().toList();
      if (free.contains(variable)
          && Set.copyOf(free).size() == free.size()
          && planner.canCopy(atom)) {
        Pipeline candidate =
            from(atom, planner, variables, goal, key, (double) first / usual.rows());
        boolean alone = goal.body().stream().filter(Reference.class::isInstance).count() == 1;
        if (candidate != null
            && SCATTER_COST * candidate.work() <= (alone ? SCATTER_COST * least + 1 : least)) {
          best = candidate;
          least = SCATTER_COST * candidate.work();
        }
      }
    }
    return best;
  }

  /** The plan that starts from an atom, of whose passing facts a share is expected to be read. */
  private static @Nullable Pipeline from(
      Atom atom, Planner planner, Names variables, Goal goal, Modifiers.SortKey key, double share) {
    Variable variable = goal.output().get(key.column());
    List<Literal> rest = new ArrayList<>(goal.body());
    rest.remove(atom);
    Set<Variable> needed = Components.variables(rest);
    needed.addAll(goal.output());
    List<Variable> wanted =
        atom.variables().filter(v -> goal.counted() || needed.contains(v)).toList();
    AccessPath path = planner.profiles.source(atom).sortedOn(variable, wanted).orElse(null);
    if (path == null) {
      return null;
    }
    List<Expression> conditions = Restriction.expressions(Restriction.conditions(variable, rest));
    Scan scan =
        new Scan(
            variable,
            conditions,
            key.descending() ? Scan.Direction.DESCENDING : Scan.Direction.ASCENDING,
            false);
    double possible =
        conditions.isEmpty()
            ? 1
            : planner.profiles.selectivity(atom, variable, conditions).possible();
    double rows = Math.max(1, planner.profiles.whole(atom).rows() * possible * Math.min(1, share));
    Goal others =
        new Goal(rest, Estimate.of(rows, wanted).sortedBy(variable), goal.output(), goal.counted());
    List<Pipeline.Stage> stages = new ArrayList<>();
    stages.add(new Pipeline.Stage(new Operator.IndexJoin(atom, path, scan), wanted, rows));
    stages.addAll(
        PipelineBuilder.build(planner, planner.costs, variables, wanted, others).stages());
    return new Pipeline(List.of(), stages, Pipeline.Duplicates.ANY);
  }
}
