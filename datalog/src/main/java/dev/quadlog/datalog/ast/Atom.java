package dev.quadlog.datalog.ast;

import dev.quadlog.datalog.ast.PredicateName.MadeUp;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** A predicate applied to terms. */
public record Atom(PredicateName predicate, List<Term> arguments) implements Reference {
  /** The stored default graph: subject, predicate, object. */
  public static final PredicateName TRIPLE = new PredicateName.Statements("triple");

  /** The stored named graphs: subject, predicate, object, graph. */
  public static final PredicateName QUAD = new PredicateName.Statements("quad");

  /** The default graph without the triples that stored rules derive. */
  public static final PredicateName LOADED = new PredicateName.Statements("$triple");

  /** The head of a rule that is only analysed or planned. */
  public static final PredicateName GOAL = MadeUp.of(Role.GOAL);

  public Atom {
    arguments = List.copyOf(arguments);
  }

  public static Atom of(PredicateName predicate, Term... arguments) {
    return new Atom(predicate, List.of(arguments));
  }

  public static Atom of(PredicateName predicate, Collection<? extends Term> arguments) {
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
    return predicate.isStored();
  }

  /** Whether it reads triples or quads, which hold no reserved value. */
  public boolean isStatement() {
    return predicate instanceof PredicateName.Statements;
  }

  public Atom named(PredicateName other) {
    return new Atom(other, arguments);
  }

  @Override
  public Atom atom() {
    return this;
  }

  @Override
  public Atom redirect(PredicateName target, List<Integer> columns) {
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
