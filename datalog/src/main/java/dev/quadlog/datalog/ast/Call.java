package dev.quadlog.datalog.ast;

import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * A function applied to arguments.
 *
 * @param function an operator's sign, a name in lower case, an IRI, or "#" and a Skolem function
 */
public record Call(String function, List<Expression> arguments) implements Expression {
  public Call {
    arguments = List.copyOf(arguments);
  }

  public static Call of(String function, Expression... arguments) {
    return new Call(function, List.of(arguments));
  }

  /** The conjunction of any number of conditions. */
  public static Expression all(List<Expression> conditions) {
    return conditions.size() > 1
        ? new Call("&&", conditions)
        : conditions.stream().findAny().orElse(Constant.TRUE);
  }

  /** The disjunction of one or more conditions. */
  public static Expression any(List<Expression> conditions) {
    return conditions.size() > 1 ? new Call("||", conditions) : conditions.get(0);
  }

  /** The value of {@code expression}, or unbound where it has an error. */
  public static Call orUnbound(Expression expression) {
    return of("coalesce", expression, Constant.UNBOUND);
  }

  public boolean is(String name) {
    return function.equals(name);
  }

  public boolean isSkolem() {
    return function.startsWith("#");
  }

  /** Whether it has a value whatever its variables hold. */
  public boolean isTotal() {
    return isSkolem()
        ? arguments.stream().allMatch(Term.class::isInstance)
        : is("coalesce") && arguments.contains(Constant.UNBOUND);
  }

  public Expression argument(int position) {
    return arguments.get(position);
  }

  @Override
  public Stream<Variable> variables() {
    return arguments.stream().flatMap(Expression::variables);
  }

  @Override
  public Call substitute(Function<Variable, Term> substitution) {
    return new Call(function, arguments.stream().map(a -> a.substitute(substitution)).toList());
  }
}
