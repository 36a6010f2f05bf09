package dev.quadlog.datalog.ast;

import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** A predicate applied to terms. */
public record Atom(String predicate, List<Term> arguments) implements Reference {
  /** The stored default graph: subject, predicate, object. */
  public static final String TRIPLE = "triple";

  /** The stored named graphs: subject, predicate, object, graph. */
  public static final String QUAD = "quad";

  /** Starts the name of any other stored predicate, which no program can write. */
  public static final String STORED = "$";

  /** The default graph without the triples that stored rules derive. */
  public static final String LOADED = STORED + "triple";

  public Atom {
    arguments = List.copyOf(arguments);
  }

  public static Atom of(String predicate, Term... arguments) {
    return new Atom(predicate, List.of(arguments));
  }

  public static Atom of(String predicate, Collection<? extends Term> arguments) {
    return new Atom(predicate, List.copyOf(arguments));
  }

  public int arity() {
    return arguments.size();
  }

  public Term argument(int column) {
    return arguments.get(column);
  }

  public List<Term> arguments(List<Integer> columns) {
    List<Term> terms = new ArrayList<>(columns.size());
    columns.forEach(column -> terms.add(arguments.get(column)));
    return terms;
  }

  /** The columns whose terms pass a test. */
  public List<Integer> columns(Predicate<Term> test) {
    List<Integer> columns = new ArrayList<>();
    for (int column = 0; column < arity(); column++) {
      if (test.test(argument(column))) {
        columns.add(column);
      }
    }
    return columns;
  }

  /** Whether its facts are read from a relation or an input, and have no rules. */
  public boolean isStored() {
    return isStatement() || predicate.startsWith(STORED);
  }

  /** Whether it reads triples or quads, which hold no reserved value. */
  public boolean isStatement() {
    return predicate.equals(TRIPLE) || predicate.equals(QUAD) || predicate.equals(LOADED);
  }

  public Atom named(String other) {
    return new Atom(other, arguments);
  }

  @Override
  public Atom atom() {
    return this;
  }

  @Override
  public Atom redirect(String target, List<Integer> columns) {
    return new Atom(target, arguments(columns));
  }

  @Override
  public Atom substitute(Function<Variable, Term> substitution) {
    return new Atom(predicate, arguments.stream().map(t -> t.substitute(substitution)).toList());
  }

  // Written out, as the generated methods are slow until the JIT has compiled their callers.
  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Atom that
        && predicate.equals(that.predicate)
        && arguments.equals(that.arguments);
  }

  @Override
  public int hashCode() {
    return 31 * predicate.hashCode() + arguments.hashCode();
  }
}
