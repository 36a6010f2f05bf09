package dev.quadlog.datalog.function;

import dev.quadlog.datalog.ast.Call;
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
final class Membership implements Evaluator.Test {
  private final Terms terms;
  private final Evaluator needle;
  private final List<Evaluator> members;

  /** Constants that equal a term, unless that is typed, only if they are the same. */
  private final LongSet plain = new LongOpenHashSet();

  private final List<Evaluator> others = new ArrayList<>();

  Membership(Call call, List<Evaluator> arguments, Terms terms) {
    this.terms = terms;
    needle = arguments.get(0);
    members = arguments.subList(1, arguments.size());
    for (int i = 1; i < arguments.size(); i++) {
      long id = call.argument(i) instanceof Constant constant ? terms.id(constant) : TermIds.NONE;
      if (isPlain(id)) {
        plain.add(id);
      } else {
        others.add(arguments.get(i));
      }
    }
  }

  private static boolean isPlain(long id) {
    return Terms.isTerm(id) && Comparison.isPlain(TermKind.of(id));
  }

  @Override
  public Truth test(Batch batch, int row) {
    long id = needle.id(batch, row);
    if (plain.contains(id)) {
      return Truth.TRUE;
    }
    Truth result = Truth.FALSE;
    for (Evaluator member : isPlain(id) ? others : members) {
      Truth equal = Comparison.EQUAL.test(id, member.id(batch, row), terms);
      if (equal == Truth.TRUE) {
        return equal;
      }
      result = equal == Truth.ERROR ? equal : result;
    }
    return result;
  }
}
