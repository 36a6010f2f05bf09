package dev.quadlog.datalog.function;

import dev.quadlog.storage.term.InlineNumbers;
import dev.quadlog.storage.term.TermIds;
import dev.quadlog.storage.value.Arithmetic;
import java.util.function.LongUnaryOperator;

/**
 * Arithmetic on the ids of integers and decimals. Each method gives the id of the exact result, or
 * {@link TermIds#NONE} if that has none or the work would overflow a long.
 */
final class ExactArithmetic {
  /** Stands for digits that do not fit. It is far enough from all that do for a sum to show it. */
  static final long OVERFLOW = Long.MIN_VALUE;

  /** Digits stay below this, so that two can be added. */
  static final long LIMIT = 1L << 61;

  private ExactArithmetic() {}

  /** A product, or {@link #OVERFLOW}. */
  static long times(long one, long other) {
    long product = one * other;
    return Math.multiplyHigh(one, other) == product >> 63 && product > -LIMIT && product < LIMIT
        ? product
        : OVERFLOW;
  }

  /** Digits with so many zeros appended, or {@link #OVERFLOW}. */
  static long shifted(long digits, int places) {
    return places > InlineNumbers.MAX_DIGITS
        ? OVERFLOW
        : times(digits, InlineNumbers.power(places));
  }

  /** The sum or, with a sign of -1, the difference. */
  static long add(long one, long other, int sign) {
    int scale = Math.max(InlineNumbers.scale(one), InlineNumbers.scale(other));
    long left = shifted(InlineNumbers.unscaled(one), scale - InlineNumbers.scale(one));
    long right = shifted(InlineNumbers.unscaled(other), scale - InlineNumbers.scale(other));
    return left == OVERFLOW || right == OVERFLOW
        ? TermIds.NONE
        : like(one, other, left + sign * right, scale);
  }

  static long multiply(long one, long other) {
    long product = times(InlineNumbers.unscaled(one), InlineNumbers.unscaled(other));
    return product == OVERFLOW
        ? TermIds.NONE
        : like(one, other, product, InlineNumbers.scale(one) + InlineNumbers.scale(other));
  }

  /** Only a quotient that ends within a few places is found. */
  static long divide(long one, long other) {
    int places = 6 + InlineNumbers.scale(other);
    long dividend = shifted(InlineNumbers.unscaled(one), places);
    long divisor = InlineNumbers.unscaled(other);
    return dividend == OVERFLOW || divisor == 0 || dividend % divisor != 0
        ? TermIds.NONE
        : InlineNumbers.ofDecimal(dividend / divisor, 6 + InlineNumbers.scale(one));
  }

  /** A number with its digits changed, as by a negation. */
  static long map(long id, LongUnaryOperator change) {
    return like(id, id, change.applyAsLong(InlineNumbers.unscaled(id)), InlineNumbers.scale(id));
  }

  /** Rounds to a whole number. */
  static long round(long id, Arithmetic.Rounding rounding) {
    long unit = InlineNumbers.power(InlineNumbers.scale(id));
    long floor = Math.floorDiv(InlineNumbers.unscaled(id), unit);
    long twiceRest = 2 * Math.floorMod(InlineNumbers.unscaled(id), unit);
    boolean up =
        switch (rounding) {
          case FLOOR -> false;
          case CEILING -> twiceRest > 0;
          case HALF_CEILING -> twiceRest >= unit;
          case HALF_EVEN -> twiceRest > unit || (twiceRest == unit && floor % 2 != 0);
        };
    return like(id, id, up ? floor + 1 : floor, 0);
  }

  /** An integer if both operands are, and otherwise a decimal. */
  private static long like(long one, long other, long digits, int scale) {
    return InlineNumbers.isInteger(one) && InlineNumbers.isInteger(other)
        ? TermIds.ofInteger(digits)
        : InlineNumbers.ofDecimal(digits, scale);
  }
}
