package dev.quadlog.datalog.ast;

import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/** Holds if the effective boolean value of an expression is true. An error counts as false. */
public record Condition(Expression expression) implements Literal {
  public static Condition of(String function, Expression... arguments) {
    return new Condition(Call.of(function, arguments));
  }

  @Override
  public Stream<Variable> variables() {
    return expression.variables();
  }

  @Override
  public Condition mapExpressions(UnaryOperator<Expression> mapping) {
    return new Condition(mapping.apply(expression));
  }

  @Override
  public Condition substitute(Function<Variable, Term> substitution) {
    return new Condition(expression.substitute(substitution));
  }
}
