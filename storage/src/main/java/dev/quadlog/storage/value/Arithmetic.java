package dev.quadlog.storage.value;

import dev.quadlog.storage.term.XsdType;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.function.BinaryOperator;
import java.util.function.DoubleBinaryOperator;
import java.util.function.DoubleUnaryOperator;
import java.util.function.UnaryOperator;

/** The arithmetic operators on numbers, dates, times and durations, and the rounding of numbers. */
public final class Arithmetic {
  /** A quotient that does not end has this many digits after the point, or more if it is tiny. */
  private static final int QUOTIENT_SCALE = 24;

  private static final int LEAST_QUOTIENT_DIGITS = 18;
  private static final BigInteger FIVE = BigInteger.valueOf(5);

  /** How to round. */
  public enum Rounding {
    CEILING,
    FLOOR,
    /** To the nearest, and from halfway towards positive infinity. */
    HALF_CEILING,
    HALF_EVEN;

    public RoundingMode mode(int signum) {
      return switch (this) {
        case CEILING -> RoundingMode.CEILING;
        case FLOOR -> RoundingMode.FLOOR;
        case HALF_CEILING -> signum < 0 ? RoundingMode.HALF_DOWN : RoundingMode.HALF_UP;
        case HALF_EVEN -> RoundingMode.HALF_EVEN;
      };
    }

    /** Rounds to a whole number. A result of zero has the sign of the argument. */
    public double apply(double value) {
      return switch (this) {
        case CEILING -> Math.ceil(value);
        case FLOOR -> Math.floor(value);
        case HALF_CEILING ->
            Math.copySign(
                value - Math.floor(value) >= 0.5 ? Math.ceil(value) : Math.floor(value), value);
        case HALF_EVEN -> Math.rint(value);
      };
    }
  }

  private Arithmetic() {}

  public static Value add(Value left, Value right) {
    if (left instanceof Moment moment) {
      return moment.plus(right.as(DurationValue.class));
    } else if (left instanceof DurationValue one && right instanceof DurationValue other) {
      ValueError.require(one.mixesWith(other));
      return new DurationValue(
          one.type() == other.type() ? one.type() : XsdType.DURATION,
          one.months().add(other.months()),
          one.seconds().add(other.seconds()));
    } else if (left instanceof DurationValue duration) {
      return right.as(Moment.class).plus(duration);
    }
    return numbers(left, right, BigDecimal::add, Double::sum);
  }

  public static Value subtract(Value left, Value right) {
    if (left instanceof Moment end && right instanceof Moment start) {
      ValueError.require(end.type() == start.type() && Moment.isComputable(end.type()));
      return DurationValue.ofSeconds(end.instant().subtract(start.instant()));
    }
    return right instanceof DurationValue duration
        ? add(left, duration.negate())
        : numbers(left, right, BigDecimal::subtract, (one, other) -> one - other);
  }

  public static Value multiply(Value left, Value right) {
    if (left instanceof DurationValue duration) {
      BigDecimal factor = right.as(Numeric.class).toDecimal();
      return scale(duration, length -> length.multiply(factor));
    } else if (right instanceof DurationValue) {
      return multiply(right.as(DurationValue.class), left.as(Numeric.class));
    }
    return numbers(left, right, BigDecimal::multiply, (one, other) -> one * other);
  }

  public static Value divide(Value left, Value right) {
    if (left instanceof DurationValue one && right instanceof DurationValue other) {
      boolean inMonths = one.seconds().signum() == 0 && other.seconds().signum() == 0;
      boolean inSeconds = one.months().signum() == 0 && other.months().signum() == 0;
      ValueError.require(one.mixesWith(other) && (inMonths || inSeconds));
      return ExactNumber.decimal(quotient(one.averageSeconds(), other.averageSeconds()));
    } else if (left instanceof DurationValue duration) {
      Numeric divisor = right.as(Numeric.class);
      return divisor instanceof FloatingNumber && Double.isInfinite(divisor.toDouble())
          ? scale(duration, length -> BigDecimal.ZERO)
          : scale(duration, length -> quotient(length, divisor.toDecimal()));
    }
    Numeric result = numbers(left, right, Arithmetic::quotient, (one, other) -> one / other);
    return result instanceof ExactNumber exact ? ExactNumber.decimal(exact.value()) : result;
  }

  /** The quotient without its fraction. */
  public static Value divideToInteger(Value left, Value right) {
    Numeric quotient =
        numbers(
            left,
            right,
            (one, other) -> one.divideToIntegralValue(nonZero(other)),
            (one, other) -> one / other);
    return Casts.cast(quotient, XsdType.INTEGER);
  }

  /** The remainder, which has the sign of the dividend. */
  public static Value remainder(Value left, Value right) {
    return numbers(
        left, right, (one, other) -> one.remainder(nonZero(other)), (one, other) -> one % other);
  }

  public static Numeric negate(Value value) {
    return number(value, BigDecimal::negate, number -> -number);
  }

  public static Numeric plus(Value value) {
    return number(value, number -> number, number -> number);
  }

  public static Numeric abs(Value value) {
    return number(value, BigDecimal::abs, Math::abs);
  }

  /** Rounds to so many digits after the point, which may be a negative number. */
  public static Numeric round(Value value, Rounding rounding, BigInteger digits) {
    if (value instanceof FloatingNumber number && digits.signum() != 0) {
      if (!Double.isFinite(number.value())) {
        return number;
      }
      ExactNumber rounded =
          ExactNumber.decimal(round(new BigDecimal(number.value()), rounding, digits));
      return number.with(Math.copySign(rounded.promoted(number.type()), number.value()));
    }
    return number(value, number -> round(number, rounding, digits), rounding::apply);
  }

  private static BigDecimal round(BigDecimal number, Rounding rounding, BigInteger digits) {
    // Beyond these bounds the result stays the same, and only the work would grow.
    long least = Math.min(0, (long) number.scale() - number.precision() - 1);
    int scale =
        digits.max(BigInteger.valueOf(least)).min(BigInteger.valueOf(number.scale())).intValue();
    return number.setScale(scale, rounding.mode(number.signum()));
  }

  private static DurationValue scale(DurationValue duration, UnaryOperator<BigDecimal> change) {
    BigDecimal months = change.apply(new BigDecimal(duration.months()));
    return new DurationValue(
        duration.type(),
        round(months, Rounding.HALF_CEILING, BigInteger.ZERO).toBigInteger(),
        change.apply(duration.seconds()));
  }

  /** It is exact if it has an end. */
  private static BigDecimal quotient(BigDecimal dividend, BigDecimal divisor) {
    if (ends(dividend.unscaledValue(), nonZero(divisor).unscaledValue().abs())) {
      return dividend.divide(divisor);
    }
    BigDecimal rounded = dividend.divide(divisor, QUOTIENT_SCALE, RoundingMode.HALF_EVEN);
    return rounded.precision() >= LEAST_QUOTIENT_DIGITS
        ? rounded
        : dividend.divide(divisor, new MathContext(LEAST_QUOTIENT_DIGITS, RoundingMode.HALF_EVEN));
  }

  /** A fraction ends if the numerator cancels all of the denominator but for twos and fives. */
  private static boolean ends(BigInteger numerator, BigInteger denominator) {
    BigInteger rest = denominator.shiftRight(denominator.getLowestSetBit());
    while (rest.bitLength() >= Long.SIZE && rest.mod(FIVE).signum() == 0) {
      rest = rest.divide(FIVE);
    }
    if (rest.bitLength() >= Long.SIZE) {
      return numerator.mod(rest).signum() == 0;
    }
    long small = rest.longValue();
    while (small % 5 == 0) {
      small /= 5;
    }
    return numerator.bitLength() < Long.SIZE
        ? numerator.longValue() % small == 0
        : numerator.mod(BigInteger.valueOf(small)).signum() == 0;
  }

  private static BigDecimal nonZero(BigDecimal divisor) {
    ValueError.require(divisor.signum() != 0);
    return divisor;
  }

  private static Numeric number(
      Value value, UnaryOperator<BigDecimal> exact, DoubleUnaryOperator floating) {
    if (value instanceof FloatingNumber number) {
      return number.with(floating.applyAsDouble(number.value()));
    }
    ExactNumber number = value.as(ExactNumber.class);
    return number.with(exact.apply(number.value()));
  }

  /** A double has enough digits that an operation on floats may be rounded through it. */
  private static Numeric numbers(
      Value left, Value right, BinaryOperator<BigDecimal> exact, DoubleBinaryOperator floating) {
    Numeric one = left.as(Numeric.class);
    Numeric other = right.as(Numeric.class);
    XsdType type = Numeric.commonType(one, other);
    return type == XsdType.DOUBLE || type == XsdType.FLOAT
        ? new FloatingNumber(floating.applyAsDouble(one.promoted(type), other.promoted(type)), type)
        : new ExactNumber(exact.apply(one.toDecimal(), other.toDecimal()), type);
  }
}
