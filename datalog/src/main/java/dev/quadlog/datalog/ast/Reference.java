package dev.quadlog.datalog.ast;

import java.util.List;
import java.util.stream.Stream;

/** A literal that reads a predicate. */
public sealed interface Reference extends Literal permits Atom, Negation, OuterJoin {
  Atom atom();

  /** The same kind of literal on a predicate that has only these columns, in ascending order. */
  Reference redirect(PredicateName predicate, List<Integer> columns);

  @Override
  default Stream<Variable> variables() {
    return atom().arguments().stream().filter(Variable.class::isInstance).map(Variable.class::cast);
  }
}
