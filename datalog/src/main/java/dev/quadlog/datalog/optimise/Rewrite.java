package dev.quadlog.datalog.optimise;

import java.util.EnumSet;
import java.util.Set;

/** The optimisations, each of which can be switched off. */
public enum Rewrite {
  FOLD_OUTER_JOINS,
  REMOVE_GUARDS,
  REMOVE_TUPLE_IDS,
  SIMPLIFY,
  PUSH_CONSTANTS,
  PUSH_PROJECTIONS,
  REDUCE_TO_DOMAINS,
  INLINE,
  PUSH_FILTERS,
  PUSH_JOINS_INTO_GROUPS,
  EQUALITY_TO_JOIN,
  NEGATE_UNMATCHED,
  JOIN_MATCHED,
  SPLIT_COMPATIBILITY,
  JOIN_ON_VALUES,
  FACTORISE_COUNTS,
  ISOLATE_EXISTENTIALS,
  /** Applied by the planner, which knows what is bound when a predicate is read. */
  MAGIC_SETS;

  public static Set<Rewrite> all() {
    return EnumSet.allOf(Rewrite.class);
  }
}
