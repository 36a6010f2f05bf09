package dev.quadlog.datalog.ast;

import java.util.List;
import java.util.function.Function;

/** Holds if the atom does not. A variable found only under negations means "for no value". */
public record Negation(Atom atom) implements Reference {
  @Override
  public Negation redirect(PredicateName predicate, List<Integer> columns) {
    return new Negation(atom.redirect(predicate, columns));
  }

  @Override
  public Negation substitute(Function<Variable, Term> substitution) {
    return new Negation(atom.substitute(substitution));
  }
}
