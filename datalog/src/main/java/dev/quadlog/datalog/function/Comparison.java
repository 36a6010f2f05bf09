package dev.quadlog.datalog.function;

import dev.quadlog.datalog.table.OrderKey;
import dev.quadlog.datalog.table.Terms;
import dev.quadlog.storage.term.TermKind;
import java.util.Arrays;
import java.util.Optional;
import org.apache.jena.sparql.expr.Expr;
import org.apache.jena.sparql.expr.ExprEvalException;
import org.apache.jena.sparql.expr.NodeValue;
import org.jspecify.annotations.Nullable;

/** The operators that compare values. */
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

  static Optional<Comparison> withSign(String sign) {
    return Arrays.stream(values()).filter(comparison -> comparison.sign.equals(sign)).findAny();
  }

  /** Whether a term of this kind can equal a different term, as 1 equals 01 and 1.0. */
  public static boolean hasOtherSpellings(TermKind kind) {
    return !isPlain(kind) || kind == TermKind.INTEGER || kind == TermKind.BOOLEAN;
  }

  /** Two terms of such kinds are equal exactly if their ids are. */
  public static boolean isPlain(TermKind kind) {
    return kind != TermKind.TYPED && kind != TermKind.TRIPLE;
  }

  Evaluator.Test of(Evaluator left, Evaluator right, Terms terms) {
    if (left.hasCheapId() && right.hasCheapId()) {
      return (batch, row) -> test(left.id(batch, row), right.id(batch, row), terms);
    }
    return (batch, row) -> test(left.value(batch, row), right.value(batch, row));
  }

  Truth test(long left, long right, Terms terms) {
    if (!Terms.isTerm(left) || !Terms.isTerm(right)) {
      return Truth.ERROR;
    }
    TermKind leftKind = TermKind.of(left);
    TermKind rightKind = TermKind.of(right);
    if ((leftKind == TermKind.INTEGER && rightKind == TermKind.INTEGER)
        || (isEquality() && isPlain(leftKind) && isPlain(rightKind))) {
      return holdsFor(Long.compare(left, right));
    }
    return test(terms.value(left), terms.value(right));
  }

  private Truth test(@Nullable NodeValue left, @Nullable NodeValue right) {
    if (left == null || right == null) {
      return Truth.ERROR;
    }
    if (left.isString() && right.isString()) {
      return holdsFor(OrderKey.compareCodePoints(left.getString(), right.getString()));
    }
    if (left.isNumber() && right.isNumber() && !(left.isDecimal() && right.isDecimal())) {
      boolean single = left.isFloat() && right.isFloat();
      return single
          ? test(left.getFloat(), right.getFloat())
          : test(left.getDouble(), right.getDouble());
    }
    try {
      if (isEquality()) {
        return holdsFor(NodeValue.sameValueAs(left, right) ? 0 : 1);
      }
      // Jena calls any term equal to itself, also where SPARQL has no order.
      int order = left.isLiteral() ? NodeValue.compare(left, right) : Expr.CMP_INDETERMINATE;
      return order == Expr.CMP_INDETERMINATE ? Truth.ERROR : holdsFor(order);
    } catch (ExprEvalException e) {
      return Truth.ERROR;
    }
  }

  /** As IEEE 754 has it: the two zeros are equal, and NaN is unordered. */
  private Truth test(double left, double right) {
    if (Double.isNaN(left) || Double.isNaN(right)) {
      return Truth.of(this == NOT_EQUAL);
    }
    return holdsFor(left == right ? 0 : Double.compare(left, right));
  }

  private boolean isEquality() {
    return this == EQUAL || this == NOT_EQUAL;
  }

  private Truth holdsFor(int order) {
    return Truth.of(
        switch (this) {
          case EQUAL -> order == 0;
          case NOT_EQUAL -> order != 0;
          case LESS -> order < 0;
          case LESS_OR_EQUAL -> order <= 0;
          case GREATER -> order > 0;
          case GREATER_OR_EQUAL -> order >= 0;
        });
  }
}
