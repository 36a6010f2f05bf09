package dev.quadlog.sparql.translate;

import dev.quadlog.datalog.ast.Output;
import dev.quadlog.datalog.ast.Program;
import java.util.List;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.NodeFactory;
import org.apache.jena.query.Query;
import org.apache.jena.sparql.algebra.Algebra;
import org.apache.jena.sparql.algebra.op.OpTable;

/** Translates a query into a program with one output. */
public final class Translator {
  /** In FROM and USING, this stands for the merge of all graphs of the store. */
  public static final String UNION = "urn:quadlog:union";

  private final Query query;
  private final ProgramBuilder program;
  private final Patterns patterns;
  private final Scope set;

  private Translator(Query query, Arguments arguments) {
    this.query = query;
    program = new ProgramBuilder(arguments.parameters());
    patterns = new Patterns(program, query.getBaseURI());
    Graphs graphs;
    if (arguments.hasDataset()) {
      graphs =
          Graphs.described(program, iris(arguments.defaultGraphs()), iris(arguments.namedGraphs()));
    } else if (query.hasDatasetDescription()) {
      graphs =
          Graphs.described(program, iris(query.getGraphURIs()), iris(query.getNamedGraphURIs()));
    } else {
      graphs = Graphs.stored(program, arguments.unionDefaultGraph());
    }
    set = Scope.of(graphs, false);
  }

  /**
   * The output of a SELECT has its solutions, and that of a CONSTRUCT or a DESCRIBE its triples.
   * That of an ASK has no columns, and a row if the answer is yes.
   */
  public static Translation translate(Query query, Arguments arguments) {
    Translator translator = new Translator(query, arguments);
    return translator.program.build(
        List.of(translator.output()), query.getPrefixMapping().getNsPrefixMap());
  }

  /**
   * As {@link #translate} for a CONSTRUCT, but a solution's duplicates give no further blank nodes.
   */
  public static Program asRule(Query query) {
    Translator translator = new Translator(query, Arguments.NONE);
    return translator
        .program
        .build(
            List.of(Templates.output(translator.construct(false))),
            query.getPrefixMapping().getNsPrefixMap())
        .program();
  }

  private Output output() {
    return switch (query.queryType()) {
      case SELECT -> {
        Selection selection =
            Selection.of(Algebra.compile(query)).withProjection(query.getProjectVars());
        yield new Output(
            patterns.select(selection, set.withBag(true)).predicate(), query.getResultVars());
      }
      case ASK -> {
        Body body = program.body().read(where(set));
        yield new Output(
            program.add(program.declare("ask", List.of(), List.of(), false), body).predicate(),
            List.of());
      }
      case CONSTRUCT -> Templates.output(construct(true));
      case DESCRIBE ->
          Templates.output(
              Description.of(
                  query,
                  query.getQueryPattern() == null && program.parameters().isEmpty()
                      ? null
                      : where(set),
                  set,
                  program));
      default -> throw ProgramBuilder.unsupported("a JSON query");
    };
  }

  private Solutions construct(boolean bag) {
    if (query.getConstructTemplate().containsRealQuad()) {
      throw ProgramBuilder.unsupported("GRAPH in a CONSTRUCT template");
    }
    List<List<Node>> triples =
        query.getConstructTemplate().getTriples().stream().map(ProgramBuilder::parts).toList();
    Templates templates =
        new Templates(
            program,
            where(set.withBag(bag && triples.stream().anyMatch(Templates::hasBlankNodes))));
    Solutions construct = Templates.declare("construct", 3, program);
    triples.forEach(triple -> templates.add(construct, triple));
    return construct;
  }

  private Solutions where(Scope scope) {
    return patterns.where(
        query.getQueryPattern() == null ? OpTable.unit() : Algebra.compile(query), scope);
  }

  static List<Node> iris(List<String> names) {
    return names.stream().map(NodeFactory::createURI).toList();
  }
}
