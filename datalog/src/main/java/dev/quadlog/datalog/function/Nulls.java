package dev.quadlog.datalog.function;

import static dev.quadlog.datalog.function.FunctionEntry.MANY;
import static dev.quadlog.datalog.function.FunctionEntry.function;

import dev.quadlog.datalog.ast.FunctionName;
import dev.quadlog.datalog.table.Skolems;
import dev.quadlog.storage.term.TermIds;
import org.jspecify.annotations.Nullable;

/**
 * The Skolem functions, which make labelled nulls, and the functions with which a folded chase
 * looks at nulls. No program can write the latter.
 */
public final class Nulls {
  /** The greatest depth to which an argument is nested. */
  public static final String DEPTH = "chase.depth";

  /** Whether an argument is an anonymous null. */
  public static final String ANY_ANONYMOUS = "chase.anyAnonymous";

  /** The first anonymous null that is no argument. */
  public static final String OTHER_ANONYMOUS = "chase.otherAnonymous";

  private Nulls() {}

  static @Nullable FunctionEntry find(String name) {
    return switch (name) {
      case DEPTH ->
          function(
              0,
              MANY,
              site -> site.ofIds(ids -> TermIds.ofInteger(site.terms().skolems().depth(ids))));
      case ANY_ANONYMOUS -> function(0, MANY, site -> site.ofIds(Nulls::anyAnonymous));
      case OTHER_ANONYMOUS -> function(0, MANY, site -> site.ofIds(Nulls::otherAnonymous));
      default -> null;
    };
  }

  static FunctionEntry skolem(FunctionName.Skolem name) {
    boolean nested = name instanceof FunctionName.NestedSkolem;
    return function(
        0,
        MANY,
        site -> site.ofIds(site.terms().skolems().function(name.text(), site.arity(), nested)));
  }

  private static long anyAnonymous(long[] ids) {
    for (long id : ids) {
      if (Skolems.isAnonymous(id)) {
        return TermIds.TRUE;
      }
    }
    return TermIds.FALSE;
  }

  private static long otherAnonymous(long[] ids) {
    long candidate = TermIds.FIRST_ANONYMOUS;
    for (int i = 0; i < ids.length; i++) {
      if (ids[i] == candidate) {
        candidate++;
        i = -1;
      }
    }
    return candidate;
  }
}
