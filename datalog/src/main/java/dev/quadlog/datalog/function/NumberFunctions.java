package dev.quadlog.datalog.function;

import static dev.quadlog.datalog.function.FunctionEntry.function;
import static dev.quadlog.datalog.function.JenaCode.binary;
import static dev.quadlog.datalog.function.JenaCode.jena;
import static dev.quadlog.datalog.function.JenaCode.unary;

import java.util.List;
import java.util.function.Supplier;
import org.apache.jena.sparql.expr.E_Add;
import org.apache.jena.sparql.expr.E_Divide;
import org.apache.jena.sparql.expr.E_Multiply;
import org.apache.jena.sparql.expr.E_NumAbs;
import org.apache.jena.sparql.expr.E_NumCeiling;
import org.apache.jena.sparql.expr.E_NumFloor;
import org.apache.jena.sparql.expr.E_NumRound;
import org.apache.jena.sparql.expr.E_Subtract;
import org.apache.jena.sparql.expr.E_UnaryMinus;
import org.apache.jena.sparql.expr.E_UnaryPlus;
import org.apache.jena.sparql.expr.Expr;
import org.apache.jena.sparql.expr.NodeValue;
import org.jspecify.annotations.Nullable;

/** Arithmetic, and the other functions on numbers. */
final class NumberFunctions {
  /** From here on, every float and double is a whole number. */
  private static final double WHOLE = 0x1p52;

  private NumberFunctions() {}

  static @Nullable FunctionEntry find(String name) {
    return switch (name) {
      case "+" ->
          function(1, 2, jena(NumberFunctions::plus).corrected(NumberFunctions::withoutStrings))
              .with(Monotonicity.INCREASING)
              .with(NumericResult.LIKE_ARGUMENTS);
      case "-" ->
          function(1, 2, jena(NumberFunctions::minus))
              .with(Monotonicity.DIFFERENCE)
              .with(NumericResult.LIKE_ARGUMENTS);
      case "*" ->
          function(2, binary(E_Multiply::new))
              .with(Monotonicity.PRODUCT)
              .with(NumericResult.LIKE_ARGUMENTS);
      case "/" ->
          function(2, binary(E_Divide::new))
              .with(Monotonicity.QUOTIENT)
              .with(NumericResult.LIKE_ARGUMENTS);
      case "abs" -> function(1, unary(E_NumAbs::new)).with(NumericResult.LIKE_ARGUMENTS);
      case "ceil" ->
          function(1, unary(E_NumCeiling::new))
              .with(Monotonicity.INCREASING)
              .with(NumericResult.LIKE_ARGUMENTS);
      case "floor" ->
          function(1, unary(E_NumFloor::new))
              .with(Monotonicity.INCREASING)
              .with(NumericResult.LIKE_ARGUMENTS);
      case "round" ->
          function(1, unary(E_NumRound::new).corrected(NumberFunctions::round))
              .with(Monotonicity.INCREASING)
              .with(NumericResult.LIKE_ARGUMENTS);
      default -> null;
    };
  }

  private static Expr plus(List<Expr> operands) {
    return operands.size() == 1
        ? new E_UnaryPlus(operands.get(0))
        : new E_Add(operands.get(0), operands.get(1));
  }

  private static Expr minus(List<Expr> operands) {
    return operands.size() == 1
        ? new E_UnaryMinus(operands.get(0))
        : new E_Subtract(operands.get(0), operands.get(1));
  }

  /** Jena's addition also joins strings. */
  private static @Nullable NodeValue withoutStrings(
      NodeValue[] arguments, Supplier<NodeValue> jena) {
    return arguments[0].isString() ? null : jena.get();
  }

  /** Jena rounds a float or a double through a long, which loses large values. */
  private static NodeValue round(NodeValue[] arguments, Supplier<NodeValue> jena) {
    NodeValue number = arguments[0];
    if (!number.isNumber() || number.isDecimal()) {
      return jena.get();
    }
    double value = number.getDouble();
    double rounded =
        Math.abs(value) < WHOLE ? Math.copySign((double) Math.round(value), value) : value;
    return number.isFloat() ? NodeValue.makeFloat((float) rounded) : NodeValue.makeDouble(rounded);
  }
}
