package dev.quadlog.datalog.ast;

import java.util.List;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A function applied to arguments. */
public record Call(FunctionName name, List<Expression> arguments) implements Expression {
  /** Builds a list of its arguments. */
  public static final String LIST = "[]";

  /** Makes the blank nodes of a CONSTRUCT or INSERT template. */
  public static final FunctionName TEMPLATE_BLANK = new FunctionName.PlainSkolem("blank");

  public Call {
    arguments = List.copyOf(arguments);
  }

  /** A call of a built-in function, by an operator's sign, a name in lower case or an IRI. */
  public Call(String function, List<Expression> arguments) {
    this(new FunctionName.Builtin(function), arguments);
  }

  public static Call of(FunctionName name, Expression... arguments) {
    return new Call(name, List.of(arguments));
  }

  /** A call of a built-in function. */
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

  /** The text of the function's name. */
  public String function() {
    return name.text();
  }

  public boolean is(String function) {
    return name.text().equals(function);
  }

  public boolean isSkolem() {
    return name instanceof FunctionName.Skolem;
  }

  public boolean isExistential() {
    return name instanceof FunctionName.Existential;
  }

  public Call named(FunctionName other) {
    return new Call(other, arguments);
  }

  @Override
  public Call mapCalls(UnaryOperator<Call> mapping) {
    return mapping.apply(new Call(name, arguments.stream().map(a -> a.mapCalls(mapping)).toList()));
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
    return new Call(name, arguments.stream().map(a -> a.substitute(substitution)).toList());
  }

  // Written out, as the generated methods are slow until the JIT has compiled their callers.
  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Call that && name.equals(that.name) && arguments.equals(that.arguments);
  }

  @Override
  public int hashCode() {
    return 31 * name.hashCode() + arguments.hashCode();
  }
}
