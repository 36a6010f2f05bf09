package dev.quadlog.datalog.function;

import static java.util.Objects.requireNonNull;

import dev.quadlog.datalog.table.TermOrder;
import dev.quadlog.storage.term.InlineNumbers;
import dev.quadlog.storage.term.TermIds;
import dev.quadlog.storage.term.TermKind;
import dev.quadlog.storage.value.Value;
import dev.quadlog.storage.value.ValueError;
import dev.quadlog.storage.value.ValueOrder;
import java.util.Arrays;

/**
 * The operators that compare values. {@link ValueOrder} defines them, and this class has their
 * kernel.
 */
public enum Comparison {
  EQUAL("=="),
  NOT_EQUAL("!="),
  LESS("<"),
  LESS_OR_EQUAL("<="),
  GREATER(">"),
  GREATER_OR_EQUAL(">=");

  private final String sign;

  Comparison(String sign) {
    this.sign = sign;
  }

  static Comparison withSign(String sign) {
    return Arrays.stream(values())
        .filter(comparison -> comparison.sign.equals(sign))
        .findAny()
        .orElseThrow();
  }

  /** Whether a term of this kind can equal a different term, as 1 equals 01 and 1.0. */
  public static boolean hasOtherSpellings(TermKind kind) {
    return kind.isInline() || kind == TermKind.TYPED || kind == TermKind.TRIPLE;
  }

  /** Two terms of such kinds are equal exactly if their ids are. */
  public static boolean isPlain(TermKind kind) {
    return !hasOtherSpellings(kind) || kind == TermKind.INTEGER || kind == TermKind.BOOLEAN;
  }

  Evaluator compile(CallSite site) {
    Evaluator first = site.argument(0);
    Evaluator second = site.argument(1);
    Results out = site.newResults();
    return rows -> {
      Results left = first.evaluate(rows);
      Results right = second.evaluate(rows);
      long[] truths = out.reset(rows.size()).ids;
      for (int row = 0; row < rows.size(); row++) {
        truths[row] = test(left, row, right, row);
      }
      return out;
    };
  }

  /** The id of a boolean, or an error. */
  long test(Results left, int row, Results right, int rightRow) {
    if (!left.isTerm(row) || !right.isTerm(rightRow)) {
      return Results.ERROR;
    }
    long one = left.ids[row];
    long other = right.ids[rightRow];
    if (one > 0 && other > 0) {
      if (isEquality() && isPlain(TermKind.of(one)) && isPlain(TermKind.of(other))) {
        return holdsFor(one == other ? 0 : 1);
      }
      int order = TermOrder.ofInline(one, other);
      if (order != TermOrder.UNKNOWN) {
        return holdsFor(order);
      }
    }
    return left.isPrimitive(row) && right.isPrimitive(rightRow)
        ? testNumbers(left, row, right, rightRow)
        : testTexts(left, row, right, rightRow);
  }

  private long testNumbers(Results left, int row, Results right, int rightRow) {
    long one = left.ids[row];
    long other = right.ids[rightRow];
    if (left.isDouble(row) || right.isDouble(rightRow)) {
      return holdsFor(ValueOrder.compare(left.toDouble(row), right.toDouble(rightRow)));
    } else if (TermKind.FLOAT.has(one) || TermKind.FLOAT.has(other)) {
      return holdsFor(ValueOrder.compare(InlineNumbers.toFloat(one), InlineNumbers.toFloat(other)));
    }
    long difference = ExactArithmetic.add(one, other, -1);
    return difference == TermIds.NONE
        ? test(left.value(row), right.value(rightRow))
        : holdsFor(Long.signum(InlineNumbers.unscaled(difference)));
  }

  private long testTexts(Results left, int row, Results right, int rightRow) {
    TermKind kind = left.kind(row);
    TermKind otherKind = right.kind(rightRow);
    if (isString(kind) && isString(otherKind)) {
      Text one = requireNonNull(left.string(row));
      Text other = requireNonNull(right.string(rightRow));
      return holdsFor(
          Arrays.equals(one.tag, other.tag) ? one.compareTo(other) : ValueOrder.INCOMPARABLE);
    }
    boolean unrelated =
        kind != otherKind
            && kind != TermKind.TYPED
            && otherKind != TermKind.TYPED
            && !(kind.isNumber() && otherKind.isNumber());
    return unrelated
        ? holdsFor(ValueOrder.INCOMPARABLE)
        : test(left.value(row), right.value(rightRow));
  }

  private static boolean isString(TermKind kind) {
    return kind == TermKind.STRING || kind == TermKind.LANGUAGE_STRING;
  }

  private long test(Value left, Value right) {
    try {
      return holdsFor(
          isEquality()
              ? (ValueOrder.areEqual(left, right) ? 0 : 1)
              : ValueOrder.compare(left, right));
    } catch (ValueError e) {
      return Results.ERROR;
    }
  }

  private boolean isEquality() {
    return this == EQUAL || this == NOT_EQUAL;
  }

  private long holdsFor(int order) {
    if (isEquality()) {
      return TermIds.ofBoolean((order == 0) == (this == EQUAL));
    } else if (order == ValueOrder.INCOMPARABLE) {
      return Results.ERROR;
    }
    return TermIds.ofBoolean(
        order == 0
            ? this == LESS_OR_EQUAL || this == GREATER_OR_EQUAL
            : order == (this == LESS || this == LESS_OR_EQUAL ? -1 : 1));
  }
}
