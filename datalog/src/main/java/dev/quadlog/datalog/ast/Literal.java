package dev.quadlog.datalog.ast;

import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/** One conjunct of a rule's body. */
public sealed interface Literal permits Reference, Condition, Equality, Aggregation {
  /** The variables, once for each occurrence. */
  Stream<Variable> variables();

  Literal substitute(Function<Variable, Term> substitution);

  /** With others in the place of the expressions that it computes. */
  default Literal mapExpressions(UnaryOperator<Expression> mapping) {
    return this;
  }
}
