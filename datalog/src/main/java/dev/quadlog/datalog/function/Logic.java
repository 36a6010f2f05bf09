package dev.quadlog.datalog.function;

import static dev.quadlog.datalog.function.FunctionEntry.MANY;
import static dev.quadlog.datalog.function.FunctionEntry.function;
import static dev.quadlog.datalog.function.Functions.FN;
import static dev.quadlog.datalog.function.StrictCode.onRows;

import dev.quadlog.datalog.table.Batch;
import dev.quadlog.storage.term.TermIds;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The connectives, the comparisons, and the functions that choose among their arguments. */
final class Logic {
  private Logic() {}

  static @Nullable FunctionEntry find(String name) {
    return switch (name) {
      case "!", FN + "not" ->
          function(1, onRows((a, row, out) -> out.set(row, not(a[0].truth(row)))));
      case FN + "boolean" -> function(1, onRows((a, row, out) -> out.set(row, a[0].truth(row))));
      case FN + "error" -> function(0, 3, onRows((a, row, out) -> false));
      case "&&" -> function(2, MANY, site -> connective(TermIds.FALSE, site));
      case "||" -> function(2, MANY, site -> connective(TermIds.TRUE, site));
      case "bound" -> function(1, Logic::bound).with(Monotonicity.KIND_TEST).with(Inspects.KIND);
      case "==" -> comparison(name).with(NullHandling.JOINS);
      case "!=" -> comparison(name).with(NullHandling.COMPARES);
      case "<", "<=" -> comparison(name).with(Monotonicity.LESS);
      case ">", ">=" -> comparison(name).with(Monotonicity.GREATER);
      case "sameterm" ->
          function(2, site -> site.ofIds(ids -> sameTerm(ids[0], ids[1]))).with(NullHandling.JOINS);
      case "comp" -> function(2, Logic::compatible).with(NullHandling.JOINS);
      case "in" ->
          function(1, MANY, Membership::new).with(NullHandling.COMPARES).with(Inspects.ORDER);
      case "if" ->
          function(3, Logic::choice)
              .with(NullHandling.PASSES_ON)
              .with(NumericResult.LIKE_ARGUMENTS);
      case "coalesce" ->
          function(0, MANY, Logic::coalesce)
              .with(NullHandling.PASSES_ON)
              .with(NumericResult.LIKE_ARGUMENTS);
      default -> null;
    };
  }

  private static FunctionEntry comparison(String sign) {
    return function(2, site -> Comparison.withSign(sign).compile(site)).with(Inspects.ORDER);
  }

  private static long not(long truth) {
    return truth == Results.ERROR ? truth : TermIds.ofBoolean(truth == TermIds.FALSE);
  }

  /** Makes a selection of all rows of a batch. */
  static void selectAll(Batch rows, IntArrayList selection) {
    selection.size(rows.size());
    for (int row = 0; row < rows.size(); row++) {
      selection.elements()[row] = row;
    }
  }

  /**
   * One {@code decisive} operand settles a row, even if another is an error. Later ones skip that
   * row.
   */
  private static Evaluator connective(long decisive, CallSite site) {
    List<Branch> operands = IntStream.range(0, site.arity()).mapToObj(site::branch).toList();
    IntArrayList open = new IntArrayList();
    Results out = site.newResults();
    return rows -> {
      Arrays.fill(out.reset(rows.size()).ids, 0, rows.size(), not(decisive));
      selectAll(rows, open);
      for (int i = 0; i < operands.size() && !open.isEmpty(); i++) {
        Results operand = operands.get(i).evaluate(rows, open);
        int[] selected = open.elements();
        int kept = 0;
        for (int place = 0; place < open.size(); place++) {
          long truth = operand.truth(place);
          if (truth == decisive || truth == Results.ERROR) {
            out.ids[selected[place]] = truth;
          }
          selected[kept] = selected[place];
          kept += truth == decisive ? 0 : 1;
        }
        open.size(kept);
      }
      return out;
    };
  }

  private static Evaluator bound(CallSite site) {
    Evaluator argument = site.argument(0);
    Results out = site.newResults();
    return rows -> {
      Results operand = argument.evaluate(rows);
      out.reset(rows.size());
      for (int row = 0; row < rows.size(); row++) {
        out.set(row, operand.isBound(row));
      }
      return out;
    };
  }

  private static Evaluator compatible(CallSite site) {
    Evaluator first = site.argument(0);
    Evaluator second = site.argument(1);
    Results out = site.newResults();
    return rows -> {
      Results left = first.evaluate(rows);
      Results right = second.evaluate(rows);
      out.reset(rows.size());
      for (int row = 0; row < rows.size(); row++) {
        out.set(row, !left.isBound(row) || !right.isBound(row) || left.id(row) == right.id(row));
      }
      return out;
    };
  }

  private static long sameTerm(long one, long other) {
    return one == TermIds.UNBOUND || other == TermIds.UNBOUND
        ? Results.ERROR
        : TermIds.ofBoolean(one == other);
  }

  private static Evaluator choice(CallSite site) {
    Evaluator condition = site.argument(0);
    List<Branch> branches = List.of(site.branch(1), site.branch(2));
    List<IntArrayList> selections = List.of(new IntArrayList(), new IntArrayList());
    Results out = site.newResults();
    return rows -> {
      Results conditions = condition.evaluate(rows);
      out.reset(rows.size());
      selections.forEach(IntArrayList::clear);
      for (int row = 0; row < rows.size(); row++) {
        if (out.set(row, conditions.truth(row))) {
          selections.get(out.ids[row] == TermIds.TRUE ? 0 : 1).add(row);
        }
      }
      for (int side = 0; side < branches.size(); side++) {
        IntArrayList selection = selections.get(side);
        if (!selection.isEmpty()) {
          Results chosen = branches.get(side).evaluate(rows, selection);
          for (int place = 0; place < selection.size(); place++) {
            out.copy(selection.getInt(place), chosen, place);
          }
        }
      }
      return out;
    };
  }

  private static Evaluator coalesce(CallSite site) {
    List<Branch> candidates = IntStream.range(0, site.arity()).mapToObj(site::branch).toList();
    long fallback = site.call().isTotal() ? TermIds.UNBOUND : Results.ERROR;
    IntArrayList open = new IntArrayList();
    Results out = site.newResults();
    return rows -> {
      Arrays.fill(out.reset(rows.size()).ids, 0, rows.size(), fallback);
      selectAll(rows, open);
      for (int i = 0; i < candidates.size() && !open.isEmpty(); i++) {
        Results candidate = candidates.get(i).evaluate(rows, open);
        int[] selected = open.elements();
        int kept = 0;
        for (int place = 0; place < open.size(); place++) {
          if (candidate.isBound(place)) {
            out.copy(selected[place], candidate, place);
          } else {
            selected[kept++] = selected[place];
          }
        }
        open.size(kept);
      }
      return out;
    };
  }
}
