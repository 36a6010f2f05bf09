package dev.quadlog.sparql.translate;

import dev.quadlog.datalog.ast.Atom;
import dev.quadlog.datalog.ast.Constant;
import dev.quadlog.datalog.ast.Term;
import dev.quadlog.datalog.ast.Variable;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * A predicate whose rows are the solutions of a pattern.
 *
 * @param variables one for each column, the tuple id aside
 * @param certain those of them that no solution leaves unbound
 * @param hasIds whether there is a last column with tuple ids
 */
record Solutions(
    String predicate, List<Variable> variables, Set<Variable> certain, boolean hasIds) {
  boolean has(Variable variable) {
    return variables.contains(variable);
  }

  /** What a variable is in these solutions: itself, or unbound if it is out of scope. */
  Term valueOf(Variable variable) {
    return has(variable) ? variable : Constant.UNBOUND;
  }

  Atom atom(Function<Variable, Term> arguments, Term id) {
    Stream<Term> columns = variables.stream().map(arguments);
    return new Atom(predicate, (hasIds ? Stream.concat(columns, Stream.of(id)) : columns).toList());
  }

  static List<Variable> union(Collection<Variable> one, Collection<Variable> other) {
    return Stream.concat(one.stream(), other.stream()).distinct().toList();
  }
}
