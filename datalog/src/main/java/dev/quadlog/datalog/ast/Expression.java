package dev.quadlog.datalog.ast;

import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/** A term, or a function of expressions. */
public sealed interface Expression permits Term, Call {
  /** The variables, once for each occurrence. */
  Stream<Variable> variables();

  Expression substitute(Function<Variable, Term> substitution);

  /** With others in the place of the calls, inner ones first. */
  default Expression mapCalls(UnaryOperator<Call> mapping) {
    return this;
  }
}
