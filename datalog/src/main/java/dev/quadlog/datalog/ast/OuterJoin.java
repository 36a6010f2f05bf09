package dev.quadlog.datalog.ast;

import java.util.List;
import java.util.function.Function;

/**
 * Gives the atom's outputs the values of each match for its inputs, or unbound if there is no
 * match. Only rewrites make this literal.
 *
 * @param inputCount how many of the leading arguments are inputs
 */
public record OuterJoin(Atom atom, int inputCount) implements Reference {
  public List<Term> inputs() {
    return atom.arguments().subList(0, inputCount);
  }

  public List<Term> outputs() {
    return atom.arguments().subList(inputCount, atom.arity());
  }

  @Override
  public OuterJoin redirect(PredicateName predicate, List<Integer> columns) {
    int kept = (int) columns.stream().filter(column -> column < inputCount).count();
    return new OuterJoin(atom.redirect(predicate, columns), kept);
  }

  @Override
  public OuterJoin substitute(Function<Variable, Term> substitution) {
    return new OuterJoin(atom.substitute(substitution), inputCount);
  }
}
