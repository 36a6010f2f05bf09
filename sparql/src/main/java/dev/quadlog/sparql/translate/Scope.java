package dev.quadlog.sparql.translate;

import dev.quadlog.datalog.ast.Atom;
import dev.quadlog.datalog.ast.Constant;
import dev.quadlog.datalog.ast.Term;
import dev.quadlog.datalog.ast.Variable;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a pattern inherits from those around it.
 *
 * @param graph the active graph. If it is a variable, all solutions in the scope bind it.
 * @param bag whether duplicates count
 * @param outer inside EXISTS, the solutions for which the pattern is evaluated
 */
record Scope(Graphs graphs, Term graph, boolean bag, @Nullable Correlation outer) {
  static Scope of(Graphs graphs, boolean bag) {
    return new Scope(graphs, Constant.DEFAULT_GRAPH, bag, null);
  }

  Scope withBag(boolean counted) {
    return new Scope(graphs, graph, counted, outer);
  }

  Scope withGraph(Term active) {
    return new Scope(graphs, active, bag, outer);
  }

  Scope withOuter(@Nullable Correlation correlation) {
    return new Scope(graphs, graph, bag, correlation);
  }

  /** The variable of the active graph, if it has one. */
  List<Variable> variables() {
    return graph.variables().toList();
  }

  Atom triple(Term subject, Term predicate, Term object) {
    return graphs.triple(subject, predicate, object, graph);
  }

  /** Holds for the subjects and objects of the active graph. */
  Atom node(Term term) {
    return graphs.node(term, graph);
  }
}
