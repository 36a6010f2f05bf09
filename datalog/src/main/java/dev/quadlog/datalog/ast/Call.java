package dev.quadlog.datalog.ast;

import java.util.List;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/**
 * A function applied to arguments.
 *
 * @param function an operator's sign, a name in lower case, an IRI, or "#" and a Skolem function
 */
public record Call(String function, List<Expression> arguments) implements Expression {
  /** Builds a list of its arguments. */
  public static final String LIST = "[]";

  /** Starts the function that stands for an existential variable: {@code #!rule.Variable}. */
  public static final String EXISTENTIAL = "#!";

  /** Starts a Skolem function whose values know how deeply they are nested. */
  public static final String NESTED = "#~";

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

  public boolean isExistential() {
    return function.startsWith(EXISTENTIAL);
  }

  public Call named(String other) {
    return new Call(other, arguments);
  }

  @Override
  public Call mapCalls(UnaryOperator<Call> mapping) {
    return mapping.apply(
        new Call(function, arguments.stream().map(a -> a.mapCalls(mapping)).toList()));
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
