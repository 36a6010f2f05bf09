package dev.quadlog.datalog.function;

import dev.quadlog.datalog.ast.Call;
import dev.quadlog.datalog.ast.Constant;

/** How the result of a function changes when a number among its arguments rises. */
public enum Monotonicity {
  /** Nothing is known. */
  NONE,
  /** The result rises with every argument. */
  INCREASING,
  /** The result falls with the last argument, and rises with any other. */
  DIFFERENCE,
  /** The result rises with every argument, unless a factor is negative. */
  PRODUCT,
  /** The result moves as a difference does, and the other way if an operand is negative. */
  QUOTIENT,
  /** A test that stays true while its first argument rises and its second falls. */
  GREATER,
  /** A test that stays true while its first argument falls and its second rises. */
  LESS,
  /** A test of a term's kind, which is the same for all numbers. */
  KIND_TEST;

  /**
   * Returns 1 if the number that a call computes rises with an argument, -1 if it falls, and 0 if
   * neither is known. An operand that is no constant counts as positive.
   */
  public int slope(Call call, int position) {
    int byPosition = position == call.arguments().size() - 1 ? -1 : 1;
    return switch (this) {
      case INCREASING -> 1;
      case DIFFERENCE -> byPosition;
      case PRODUCT -> sign(call);
      case QUOTIENT -> sign(call) * byPosition;
      case NONE, GREATER, LESS, KIND_TEST -> 0;
    };
  }

  private static int sign(Call call) {
    boolean negative =
        call.arguments().stream()
            .anyMatch(
                argument ->
                    argument instanceof Constant constant
                        && constant.node().isLiteral()
                        && constant.node().getLiteralLexicalForm().startsWith("-"));
    return negative ? -1 : 1;
  }
}
