package dev.quadlog.datalog.function;

import dev.quadlog.datalog.ast.Constant;
import dev.quadlog.datalog.table.Batch;
import dev.quadlog.datalog.table.Terms;
import dev.quadlog.storage.term.TermIds;
import dev.quadlog.storage.term.TermKind;
import it.unimi.dsi.fastutil.longs.LongOpenHashSet;
import it.unimi.dsi.fastutil.longs.LongSet;
import java.util.ArrayList;
import java.util.List;

/** {@code in(x, a, b)} is {@code x == a || x == b}, with a hash set for the constants. */
final class Membership implements Evaluator {
  private final Evaluator needle;
  private final Results out;

  /** Constants that equal another such term only if they are the same. */
  private final LongSet plain = new LongOpenHashSet();

  private final long[] plainIds;
  private final Results plainMembers;
  private final List<Evaluator> others = new ArrayList<>();

  Membership(CallSite site) {
    needle = site.argument(0);
    out = site.newResults();
    for (int i = 1; i < site.arity(); i++) {
      long id =
          site.call().argument(i) instanceof Constant constant
              ? site.terms().id(constant)
              : TermIds.NONE;
      if (isPlain(id)) {
        plain.add(id);
      } else {
        others.add(site.argument(i));
      }
    }
    plainIds = plain.toLongArray();
    plainMembers = site.newResults().show(plainIds, plainIds.length);
  }

  private static boolean isPlain(long id) {
    return Terms.isTerm(id) && Comparison.isPlain(TermKind.of(id));
  }

  @Override
  public Results evaluate(Batch rows) {
    Results needles = needle.evaluate(rows);
    out.reset(rows.size());
    for (int row = 0; row < rows.size(); row++) {
      long id =
          needles.ids[row] == Results.TEXT && plainIds.length > 8
              ? needles.id(row)
              : needles.ids[row];
      out.set(row, plain.contains(id));
      for (int i = 0; !isPlain(id) && i < plainIds.length; i++) {
        include(needles, row, plainMembers, i);
      }
    }
    for (Evaluator other : others) {
      Results members = other.evaluate(rows);
      for (int row = 0; row < rows.size(); row++) {
        include(needles, row, members, row);
      }
    }
    return out;
  }

  private void include(Results needles, int row, Results members, int member) {
    if (out.ids[row] != TermIds.TRUE) {
      long equal = Comparison.EQUAL.test(needles, row, members, member);
      out.ids[row] = equal == TermIds.FALSE ? out.ids[row] : equal;
    }
  }
}
