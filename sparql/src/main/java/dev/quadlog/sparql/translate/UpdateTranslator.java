package dev.quadlog.sparql.translate;

import dev.quadlog.common.QuadlogException;
import dev.quadlog.datalog.ast.Constant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.apache.jena.graph.Node;
import org.apache.jena.sparql.algebra.Algebra;
import org.apache.jena.sparql.algebra.Op;
import org.apache.jena.sparql.algebra.op.OpBGP;
import org.apache.jena.sparql.algebra.op.OpGraph;
import org.apache.jena.sparql.algebra.op.OpJoin;
import org.apache.jena.sparql.algebra.op.OpTable;
import org.apache.jena.sparql.core.BasicPattern;
import org.apache.jena.sparql.core.Quad;
import org.apache.jena.sparql.modify.request.UpdateData;
import org.apache.jena.sparql.modify.request.UpdateDataInsert;
import org.apache.jena.sparql.modify.request.UpdateDeleteWhere;
import org.apache.jena.sparql.modify.request.UpdateModify;
import org.apache.jena.update.Update;
import org.jspecify.annotations.Nullable;

/**
 * Translates an update into a program with two outputs: the quads to delete, and those to insert.
 */
public final class UpdateTranslator {
  private final ProgramBuilder program;
  private final Solutions deleted;
  private final Solutions inserted;
  private final String base;
  private final Arguments arguments;

  private UpdateTranslator(String base, Arguments arguments) {
    this.base = base;
    this.arguments = arguments;
    program = new ProgramBuilder(arguments.parameters());
    deleted = Templates.declare("delete", 4, program);
    inserted = Templates.declare("insert", 4, program);
  }

  /** For an operation that inserts or deletes statements, and not for one on whole graphs. */
  public static Translation translate(Update update, String base, Arguments arguments) {
    UpdateTranslator translator = new UpdateTranslator(base, arguments);
    translator.add(update);
    return translator.program.build(
        List.of(Templates.output(translator.deleted), Templates.output(translator.inserted)),
        Map.of());
  }

  private void add(Update update) {
    Node unnamed = Constant.DEFAULT_GRAPH.node();
    if (update instanceof UpdateData data) {
      fill(data instanceof UpdateDataInsert ? inserted : deleted, data.getQuads(), unnamed, null);
    } else if (update instanceof UpdateDeleteWhere delete) {
      fill(
          deleted,
          delete.getQuads(),
          unnamed,
          where(
              asPattern(delete.getQuads()),
              arguments.hasDataset() ? givenGraphs() : Graphs.stored(program, false),
              false));
    } else if (update instanceof UpdateModify modify) {
      Node target = Objects.requireNonNullElse(modify.getWithIRI(), unnamed);
      boolean bag =
          modify.getInsertQuads().stream()
              .anyMatch(quad -> Templates.hasBlankNodes(nodes(quad, target)));
      Solutions where =
          where(Algebra.compile(modify.getWherePattern()), graphs(modify, target), bag);
      fill(deleted, modify.getDeleteQuads(), target, where);
      fill(inserted, modify.getInsertQuads(), target, where);
    }
  }

  /** Whether an operation has a pattern that reads the store's own default graph. */
  public static boolean readsStoredDefault(Update update, Arguments arguments) {
    if (update instanceof UpdateDeleteWhere delete) {
      return !arguments.hasDataset()
          && delete.getQuads().stream().anyMatch(quad -> isUnnamed(quad.getGraph()));
    }
    return !arguments.hasDataset()
        && update instanceof UpdateModify modify
        && modify.getWithIRI() == null
        && modify.getUsing().isEmpty()
        && modify.getUsingNamed().isEmpty();
  }

  private Graphs graphs(UpdateModify modify, Node target) {
    boolean using = !modify.getUsing().isEmpty() || !modify.getUsingNamed().isEmpty();
    if (!arguments.hasDataset()) {
      return using
          ? Graphs.described(program, modify.getUsing(), modify.getUsingNamed())
          : Graphs.described(program, List.of(target), null);
    } else if (using || modify.getWithIRI() != null) {
      throw new QuadlogException("an update with USING or WITH cannot be given a dataset as well");
    }
    return givenGraphs();
  }

  private Graphs givenGraphs() {
    return Graphs.described(
        program,
        Translator.iris(arguments.defaultGraphs()),
        Translator.iris(arguments.namedGraphs()));
  }

  private Solutions where(Op pattern, Graphs graphs, boolean bag) {
    return new Patterns(program, base).where(pattern, Scope.of(graphs, bag));
  }

  private static Op asPattern(List<Quad> quads) {
    Map<Node, BasicPattern> graphs = new LinkedHashMap<>();
    quads.forEach(
        quad ->
            graphs.computeIfAbsent(quad.getGraph(), g -> new BasicPattern()).add(quad.asTriple()));
    return graphs.entrySet().stream()
        .<Op>map(
            e ->
                isUnnamed(e.getKey())
                    ? new OpBGP(e.getValue())
                    : new OpGraph(e.getKey(), new OpBGP(e.getValue())))
        .reduce(OpJoin::create)
        .orElse(OpTable.unit());
  }

  private void fill(Solutions head, List<Quad> template, Node target, @Nullable Solutions where) {
    Templates templates = new Templates(program, where);
    template.forEach(quad -> templates.add(head, nodes(quad, target)));
  }

  private static List<Node> nodes(Quad quad, Node target) {
    return List.of(
        quad.getSubject(),
        quad.getPredicate(),
        quad.getObject(),
        isUnnamed(quad.getGraph()) ? target : quad.getGraph());
  }

  // By identity: a graph that is named with the same IRI as the parser's marker is a named graph.
  @SuppressWarnings("ReferenceEquality")
  private static boolean isUnnamed(Node graph) {
    return graph == Quad.defaultGraphNodeGenerated;
  }
}
