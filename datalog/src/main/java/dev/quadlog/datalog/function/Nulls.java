package dev.quadlog.datalog.function;

import dev.quadlog.datalog.table.Skolems;
import dev.quadlog.storage.term.TermIds;

/** The functions with which a folded chase looks at labelled nulls. No program can write them. */
public final class Nulls {
  /** The greatest depth to which an argument is nested. */
  public static final String DEPTH = "chase.depth";

  /** Whether an argument is an anonymous null. */
  public static final String ANY_ANONYMOUS = "chase.anyAnonymous";

  /** The first anonymous null that is no argument. */
  public static final String OTHER_ANONYMOUS = "chase.otherAnonymous";

  private Nulls() {}

  static long anyAnonymous(long[] ids) {
    for (long id : ids) {
      if (Skolems.isAnonymous(id)) {
        return TermIds.TRUE;
      }
    }
    return TermIds.FALSE;
  }

  static long otherAnonymous(long[] ids) {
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
