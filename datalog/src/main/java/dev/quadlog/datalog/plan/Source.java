package dev.quadlog.datalog.plan;

import dev.quadlog.datalog.ast.Atom;
import dev.quadlog.datalog.ast.PredicateName;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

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
      List<Variant> variants)
      implements Source {}

  /** A table of the fixpoint that is being computed. */
  record Local(PredicateName predicate) implements Source {}

  /**
   * A rule as it runs on the new rows of one of its atoms.
   *
   * @param delta that atom's predicate; null for a rule that runs once
   * @param linear whether it reads no other table of the fixpoint
   */
  record Variant(
      PredicateName head, @Nullable PredicateName delta, Pipeline pipeline, boolean linear) {}
}
