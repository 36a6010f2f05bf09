package dev.quadlog.datalog.plan;

import dev.quadlog.datalog.ast.Atom;
import dev.quadlog.datalog.ast.PredicateName;
import java.util.List;
import java.util.Map;

/** How a table in memory is filled. Joins that have the same instance share the table. */
public sealed interface Source {
  /** The columns whose values a reader must ask for; none if the table is filled whole. */
  default List<Integer> keys() {
    return List.of();
  }

  /** Facts of the program. */
  record Facts(List<Atom> facts) implements Source {}

  /**
   * The rows that a pipeline gives for the keys, each of which is computed once.
   *
   * @param deduplicate whether the table must drop the pipeline's duplicates
   */
  record Derived(@Override List<Integer> keys, Pipeline pipeline, boolean deduplicate)
      implements Source {}

  /**
   * The least fixpoint of some rules. Keys go into {@code seed}, and rows come from {@code answer}.
   */
  record Recursive(
      @Override List<Integer> keys,
      PredicateName seed,
      PredicateName answer,
      Map<PredicateName, Integer> arities,
      List<Atom> facts,
      List<Exit> exits,
      List<RulePlan> loops,
      Demand demand)
      implements Source {}

  /** A table of the fixpoint that is being computed. */
  record Local(PredicateName predicate) implements Source {}

  /** A rule of a recursion that reads none of its tables, and so runs once. */
  record Exit(PredicateName head, Pipeline pipeline) {}

  /**
   * When a recursion that is computed on demand should be computed whole instead.
   *
   * @param predicate what the reader asks for
   * @param tables those that hold what is asked for; none if the rules never ask for more than the
   *     reader does
   * @param limit how many rows these may have together
   */
  record Demand(PredicateName predicate, List<PredicateName> tables, double limit) {}
}
