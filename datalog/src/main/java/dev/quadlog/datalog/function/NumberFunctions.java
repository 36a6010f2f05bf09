package dev.quadlog.datalog.function;

import static dev.quadlog.datalog.function.FunctionEntry.function;
import static dev.quadlog.datalog.function.Functions.FN;
import static dev.quadlog.datalog.function.Functions.MATH;
import static dev.quadlog.datalog.function.StrictCode.onValues;

import dev.quadlog.storage.term.InlineNumbers;
import dev.quadlog.storage.value.Arithmetic;
import dev.quadlog.storage.value.ExactNumber;
import dev.quadlog.storage.value.FloatingNumber;
import dev.quadlog.storage.value.Numeric;
import dev.quadlog.storage.value.Value;
import dev.quadlog.storage.value.ValueError;
import java.math.BigInteger;
import java.util.function.BinaryOperator;
import java.util.function.DoubleBinaryOperator;
import java.util.function.DoubleUnaryOperator;
import java.util.function.LongBinaryOperator;
import java.util.function.LongUnaryOperator;
import org.jspecify.annotations.Nullable;

/** Arithmetic, and the other functions on numbers. */
final class NumberFunctions {
  private NumberFunctions() {}

  static @Nullable FunctionEntry find(String name) {
    return switch (name) {
      case "+" ->
          numeric(1, 2, site -> (site.arity() == 1 ? identity() : sum()).compile(site))
              .with(Monotonicity.INCREASING);
      case "-" ->
          numeric(1, 2, site -> (site.arity() == 1 ? negation() : difference()).compile(site))
              .with(Monotonicity.DIFFERENCE);
      case "*" ->
          numeric(2, 2, binary(ExactArithmetic::multiply, (x, y) -> x * y, Arithmetic::multiply))
              .with(Monotonicity.PRODUCT);
      case "/" ->
          numeric(2, 2, binary(ExactArithmetic::divide, (x, y) -> x / y, Arithmetic::divide))
              .with(Monotonicity.QUOTIENT);
      case "abs", FN + "abs" ->
          numeric(
              1,
              1,
              unary(
                  id -> ExactArithmetic.map(id, Math::abs), Math::abs, a -> Arithmetic.abs(a[0])));
      case "ceil", FN + "ceiling" ->
          rounding(Arithmetic.Rounding.CEILING, 1).with(Monotonicity.INCREASING);
      case "floor", FN + "floor" ->
          rounding(Arithmetic.Rounding.FLOOR, 1).with(Monotonicity.INCREASING);
      case "round" -> rounding(Arithmetic.Rounding.HALF_CEILING, 1).with(Monotonicity.INCREASING);
      case FN + "round" -> rounding(Arithmetic.Rounding.HALF_CEILING, 2);
      case FN + "round-half-to-even" -> rounding(Arithmetic.Rounding.HALF_EVEN, 2);
      case FN + "numeric-mod" -> numeric(2, 2, onValues(a -> Arithmetic.remainder(a[0], a[1])));
      case FN + "numeric-integer-divide" ->
          numeric(2, 2, onValues(a -> Arithmetic.divideToInteger(a[0], a[1])));
      case MATH + "pi" -> function(0, onValues(a -> FloatingNumber.ofDouble(Math.PI)));
      case MATH + "exp" -> real(StrictMath::exp);
      case MATH + "exp10" -> real(x -> StrictMath.pow(10, x));
      case MATH + "log" -> real(StrictMath::log);
      case MATH + "log10" -> real(StrictMath::log10);
      case MATH + "sqrt" -> real(StrictMath::sqrt);
      case MATH + "sin" -> real(StrictMath::sin);
      case MATH + "cos" -> real(StrictMath::cos);
      case MATH + "tan" -> real(StrictMath::tan);
      case MATH + "asin" -> real(StrictMath::asin);
      case MATH + "acos" -> real(StrictMath::acos);
      case MATH + "atan" -> real(StrictMath::atan);
      case MATH + "atan2" -> real(2, StrictMath::atan2);
      case MATH + "pow" -> real(2, NumberFunctions::power);
      default -> null;
    };
  }

  private static FunctionEntry numeric(int least, int most, FunctionEntry.Code code) {
    return function(least, most, code).with(NumericResult.LIKE_ARGUMENTS);
  }

  private static StrictCode identity() {
    return unary(id -> ExactArithmetic.map(id, x -> x), x -> x, a -> Arithmetic.plus(a[0]));
  }

  private static StrictCode negation() {
    return unary(id -> ExactArithmetic.map(id, x -> -x), x -> -x, a -> Arithmetic.negate(a[0]));
  }

  private static StrictCode sum() {
    return binary((x, y) -> ExactArithmetic.add(x, y, 1), Double::sum, Arithmetic::add)
        .or((a, row, out) -> MomentKernels.add(a, row, out, 1));
  }

  private static StrictCode difference() {
    return binary((x, y) -> ExactArithmetic.add(x, y, -1), (x, y) -> x - y, Arithmetic::subtract)
        .or((a, row, out) -> MomentKernels.add(a, row, out, -1));
  }

  /** A second argument gives the number of digits after the point. */
  private static FunctionEntry rounding(Arithmetic.Rounding rounding, int most) {
    return numeric(
        1,
        most,
        unary(
            id -> ExactArithmetic.round(id, rounding),
            rounding::apply,
            a ->
                Arithmetic.round(a[0], rounding, a.length == 1 ? BigInteger.ZERO : integer(a[1]))));
  }

  private static BigInteger integer(Value value) {
    ExactNumber number = value.as(ExactNumber.class);
    ValueError.require(number.type().isInteger());
    return number.value().toBigInteger();
  }

  /** The kernel serves calls with one argument. */
  private static StrictCode unary(
      LongUnaryOperator exact, DoubleUnaryOperator floating, StrictCode.Operation general) {
    return new StrictCode(
        (a, row, out) ->
            a.length == 1
                && (InlineNumbers.isExact(a[0].ids[row])
                    ? out.set(row, exact.applyAsLong(a[0].ids[row]))
                    : a[0].isDouble(row)
                        && out.setDouble(row, floating.applyAsDouble(a[0].toDouble(row)))),
        general);
  }

  private static StrictCode binary(
      LongBinaryOperator exact, DoubleBinaryOperator floating, BinaryOperator<Value> general) {
    return new StrictCode(
        (a, row, out) -> {
          if (InlineNumbers.isExact(a[0].ids[row]) && InlineNumbers.isExact(a[1].ids[row])) {
            return out.set(row, exact.applyAsLong(a[0].ids[row], a[1].ids[row]));
          }
          return (a[0].isDouble(row) || a[1].isDouble(row))
              && a[0].isPrimitive(row)
              && a[1].isPrimitive(row)
              && out.setDouble(row, floating.applyAsDouble(a[0].toDouble(row), a[1].toDouble(row)));
        },
        a -> general.apply(a[0], a[1]));
  }

  private static FunctionEntry real(DoubleUnaryOperator function) {
    return real(1, (x, unused) -> function.applyAsDouble(x));
  }

  /** A function from one or two doubles to a double. StrictMath gives the same on every machine. */
  private static FunctionEntry real(int arity, DoubleBinaryOperator function) {
    int last = arity - 1;
    return function(
            arity,
            new StrictCode(
                (a, row, out) ->
                    a[0].isPrimitive(row)
                        && a[last].isPrimitive(row)
                        && out.setDouble(
                            row, function.applyAsDouble(a[0].toDouble(row), a[last].toDouble(row))),
                a ->
                    FloatingNumber.ofDouble(
                        function.applyAsDouble(
                            a[0].as(Numeric.class).toDouble(),
                            a[last].as(Numeric.class).toDouble()))))
        .with(NumericResult.NO_FLOAT);
  }

  /** IEEE 754 gives 1 in two cases where Java gives NaN. */
  private static double power(double base, double exponent) {
    return base == 1 || (base == -1 && Double.isInfinite(exponent))
        ? 1
        : StrictMath.pow(base, exponent);
  }
}
