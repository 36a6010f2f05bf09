package dev.quadlog.datalog.ast;

import java.util.Arrays;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * Folds an expression over the ways to satisfy the rest of the body, grouped by the other variables
 * of the head.
 *
 * @param separator matters to {@link Kind#GROUP_CONCAT} alone
 */
public record Aggregation(
    Variable result, Kind kind, boolean distinct, Expression argument, String separator)
    implements Literal {

  /** SPARQL's aggregates. */
  public enum Kind {
    COUNT,
    SUM,
    AVG,
    MIN,
    MAX,
    SAMPLE,
    GROUP_CONCAT;

    public static Optional<Kind> named(String name) {
      return Arrays.stream(values()).filter(kind -> kind.name().equalsIgnoreCase(name)).findAny();
    }
  }

  @Override
  public Stream<Variable> variables() {
    return Stream.concat(Stream.of(result), argument.variables());
  }

  /** The substitution must give a variable for the result. */
  @Override
  public Aggregation substitute(Function<Variable, Term> substitution) {
    Variable renamed = (Variable) substitution.apply(result);
    return new Aggregation(renamed, kind, distinct, argument.substitute(substitution), separator);
  }
}
