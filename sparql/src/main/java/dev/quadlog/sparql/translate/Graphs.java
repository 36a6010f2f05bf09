package dev.quadlog.sparql.translate;

import dev.quadlog.datalog.ast.Atom;
import dev.quadlog.datalog.ast.Constant;
import dev.quadlog.datalog.ast.Term;
import dev.quadlog.datalog.ast.Variable;
import dev.quadlog.datalog.syntax.Views;
import java.util.List;
import java.util.stream.Stream;
import org.apache.jena.graph.Node;
import org.jspecify.annotations.Nullable;

/**
 * The dataset of a query, in terms of the store's graphs.
 *
 * <pre>
 * merged(S, P, O) :- quad(S, P, O, :g).      for each FROM, if there are several
 * listed(:g).                                for each FROM NAMED
 * </pre>
 */
final class Graphs {
  private final ProgramBuilder program;

  /** The stored graphs that make up the default graph; a variable stands for all named ones. */
  private final List<Term> defaults;

  /** Null for all named graphs of the store. */
  private final @Nullable List<Node> named;

  private @Nullable Solutions merged;
  private @Nullable Solutions nodes;
  private @Nullable Solutions listed;

  private Graphs(ProgramBuilder program, List<Term> defaults, @Nullable List<Node> named) {
    this.program = program;
    this.defaults = defaults.stream().distinct().toList();
    this.named = named;
  }

  /** The store as it is or, with {@code union}, with all its graphs merged into the default one. */
  static Graphs stored(ProgramBuilder program, boolean union) {
    return new Graphs(
        program,
        union
            ? List.of(Constant.DEFAULT_GRAPH, program.wildcard())
            : List.of(Constant.DEFAULT_GRAPH),
        null);
  }

  /** What FROM and FROM NAMED describe. */
  static Graphs described(ProgramBuilder program, List<Node> defaults, @Nullable List<Node> named) {
    List<Term> graphs =
        defaults.stream()
            .flatMap(
                graph ->
                    graph.hasURI(Translator.UNION) && named != null
                        ? Stream.<Term>of(Constant.DEFAULT_GRAPH, program.wildcard())
                        : Stream.<Term>of(new Constant(graph)))
            .toList();
    return new Graphs(program, graphs, named);
  }

  Atom triple(Term subject, Term predicate, Term object, Term graph) {
    if (!graph.equals(Constant.DEFAULT_GRAPH)) {
      return stored(List.of(subject, predicate, object), graph);
    }
    return defaults.size() == 1
        ? stored(List.of(subject, predicate, object), defaults.get(0))
        : Atom.of(merged().predicate(), subject, predicate, object);
  }

  Atom node(Term term, Term graph) {
    if (!graph.equals(Constant.DEFAULT_GRAPH) || defaults.size() == 1) {
      return Atom.of(
          Views.NODE, term, graph.equals(Constant.DEFAULT_GRAPH) ? defaults.get(0) : graph);
    }
    if (nodes == null) {
      Variable node = program.fresh("Node");
      nodes = program.declare("node", List.of(node), List.of(), false);
      for (Term source : defaults) {
        program.add(nodes, program.body().and(Atom.of(Views.NODE, node, source)));
      }
    }
    return Atom.of(nodes.predicate(), term);
  }

  /** Holds for the names of the named graphs. */
  Atom name(Term graph) {
    if (named == null) {
      return Atom.of(Views.NAMED, graph);
    }
    if (listed == null) {
      listed = program.declare("listed", List.of(program.fresh("Graph")), List.of(), false);
      for (Node name : named) {
        program.add(listed, unused -> new Constant(name), program.body());
      }
    }
    return Atom.of(listed.predicate(), graph);
  }

  /** Whether a variable that a stored atom binds to a graph needs {@link #name} as well. */
  boolean hidesGraphs() {
    return named != null;
  }

  private Solutions merged() {
    if (merged == null) {
      List<Variable> columns = Stream.of("S", "P", "O").map(program::fresh).toList();
      merged = program.declare("merged", columns, columns, false);
      for (Term source : defaults) {
        program.add(merged, program.body().and(stored(columns, source)));
      }
    }
    return merged;
  }

  static Atom stored(List<? extends Term> triple, Term graph) {
    return graph.equals(Constant.DEFAULT_GRAPH)
        ? Atom.of(Atom.TRIPLE, triple)
        : Atom.of(Atom.QUAD, Stream.concat(triple.stream(), Stream.of(graph)).toList());
  }
}
