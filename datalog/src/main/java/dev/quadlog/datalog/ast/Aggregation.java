package dev.quadlog.datalog.ast;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/**
 * Folds an expression over the ways to satisfy the rest of the body, grouped by the other variables
 * of the head.
 *
 * @param separator matters to {@link Kind#GROUP_CONCAT} alone
 * @param contributors of a monotonic aggregate: what tells apart the values that count
 */
public record Aggregation(
    Variable result,
    Kind kind,
    boolean distinct,
    Expression argument,
    String separator,
    List<Term> contributors)
    implements Literal {
  /** SPARQL's aggregates, and the monotonic ones, which may stand in a recursion. */
  public enum Kind {
    COUNT,
    SUM,
    AVG,
    MIN,
    MAX,
    SAMPLE,
    GROUP_CONCAT,
    MCOUNT,
    MSUM,
    MMIN,
    MMAX;

    public static Optional<Kind> named(String name) {
      return Arrays.stream(values()).filter(kind -> kind.name().equalsIgnoreCase(name)).findAny();
    }

    public boolean isMonotonic() {
      return compareTo(MCOUNT) >= 0;
    }

    /** Whether the result is one of the values. */
    public boolean selects() {
      return this == MIN || this == MAX || this == SAMPLE || this == MMIN || this == MMAX;
    }
  }

  public Aggregation {
    contributors = List.copyOf(contributors);
  }

  public Aggregation(
      Variable result, Kind kind, boolean distinct, Expression argument, String separator) {
    this(result, kind, distinct, argument, separator, List.of());
  }

  public static Aggregation of(Variable result, Kind kind, Expression argument) {
    return new Aggregation(result, kind, false, argument, " ");
  }

  /** The variables that it reads. */
  public Stream<Variable> inputs() {
    return Stream.concat(argument.variables(), contributors.stream().flatMap(Term::variables));
  }

  @Override
  public Stream<Variable> variables() {
    return Stream.concat(Stream.of(result), inputs());
  }

  @Override
  public Aggregation mapExpressions(UnaryOperator<Expression> mapping) {
    return new Aggregation(
        result, kind, distinct, mapping.apply(argument), separator, contributors);
  }

  /** The substitution must give a variable for the result. */
  @Override
  public Aggregation substitute(Function<Variable, Term> substitution) {
    return new Aggregation(
        (Variable) substitution.apply(result),
        kind,
        distinct,
        argument.substitute(substitution),
        separator,
        contributors.stream().map(term -> term.substitute(substitution)).toList());
  }
}
