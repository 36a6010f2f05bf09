package dev.quadlog.datalog.ast;

import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A variable, whose scope is one rule. */
public record Variable(String name) implements Term {
  /** Different variables, one for each column of a predicate. */
  public static List<Variable> columns(int count) {
    return IntStream.rangeClosed(1, count).mapToObj(i -> new Variable("C" + i)).toList();
  }

  /** The name without what the parser adds to tell anonymous variables apart. */
  public String written() {
    return name.replaceFirst("\\..*", "");
  }

  @Override
  public Stream<Variable> variables() {
    return Stream.of(this);
  }

  @Override
  public Term substitute(Function<Variable, Term> substitution) {
    return substitution.apply(this);
  }

  // Written out, as the generated methods are slow until the JIT has compiled their callers.
  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Variable that && name.equals(that.name);
  }

  @Override
  public int hashCode() {
    return name.hashCode();
  }
}
