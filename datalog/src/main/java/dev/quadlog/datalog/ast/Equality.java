package dev.quadlog.datalog.ast;

import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/** Holds if the value is the very same term as the target. It assigns a target that is free. */
public record Equality(Term target, Expression value) implements Literal {
  @Override
  public Stream<Variable> variables() {
    return Stream.concat(target.variables(), value.variables());
  }

  @Override
  public Equality mapExpressions(UnaryOperator<Expression> mapping) {
    return new Equality(target, mapping.apply(value));
  }

  @Override
  public Equality substitute(Function<Variable, Term> substitution) {
    return new Equality(target.substitute(substitution), value.substitute(substitution));
  }
}
