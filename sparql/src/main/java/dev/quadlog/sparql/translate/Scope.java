package dev.quadlog.sparql.translate;

import dev.quadlog.datalog.ast.Atom;
import dev.quadlog.datalog.ast.Constant;
import dev.quadlog.datalog.ast.Term;
import dev.quadlog.datalog.ast.Variable;
import dev.quadlog.datalog.syntax.Views;
import java.util.List;

/**
 * What a pattern inherits from those around it.
 *
 * @param graph the active graph. If it is a variable, all solutions in the scope bind it.
 * @param bag whether duplicates count
 */
record Scope(Term graph, boolean bag) {
  Scope withBag(boolean counted) {
    return new Scope(graph, counted);
  }

  /** The variables that all solutions in the scope have. */
  List<Variable> variables() {
    return graph.variables().toList();
  }

  Atom triple(Term subject, Term predicate, Term object) {
    return graph.equals(Constant.DEFAULT_GRAPH)
        ? Atom.of(Atom.TRIPLE, subject, predicate, object)
        : Atom.of(Atom.QUAD, subject, predicate, object, graph);
  }

  /** Holds for the subjects and objects of the active graph. */
  Atom node(Term term) {
    return Atom.of(Views.NODE, term, graph);
  }
}
