package dev.quadlog.sparql.translate;

import dev.quadlog.datalog.ast.Atom;
import dev.quadlog.datalog.ast.Constant;
import dev.quadlog.datalog.ast.PredicateName;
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
 * @param columns a variable for each, in their order, the tuple id aside
 * @param certain those of them that no solution leaves unbound
 * @param hasIds whether there is a last column with tuple ids
 */
record Solutions(
    PredicateName predicate, Set<Variable> columns, Set<Variable> certain, boolean hasIds) {
  List<Variable> variables() {
    return List.copyOf(columns);
  }

  boolean has(Variable variable) {
    return columns.contains(variable);
  }

  /** What a variable is in these solutions: itself, or unbound if it is out of scope. */
  Term valueOf(Variable variable) {
    return has(variable) ? variable : Constant.UNBOUND;
  }

  Atom atom(Function<Variable, Term> arguments, Term id) {
    Stream<Term> terms = columns.stream().map(arguments);
    return new Atom(predicate, (hasIds ? Stream.concat(terms, Stream.of(id)) : terms).toList());
  }

  static List<Variable> union(Collection<Variable> one, Collection<Variable> other) {
    return Stream.concat(one.stream(), other.stream()).distinct().toList();
  }
}
