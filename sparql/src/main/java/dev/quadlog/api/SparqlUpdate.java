package dev.quadlog.api;

import dev.quadlog.common.SourceText;
import dev.quadlog.sparql.PreparedUpdate;
import dev.quadlog.sparql.SparqlParser;
import dev.quadlog.sparql.translate.Arguments;
import dev.quadlog.sparql.translate.UpdateTranslator;
import java.util.List;
import java.util.Map;
import org.apache.jena.graph.Node;
import org.apache.jena.sparql.modify.request.UpdateDrop;
import org.apache.jena.sparql.modify.request.UpdateLoad;
import org.apache.jena.update.UpdateRequest;

/** A parsed SPARQL update request, which can run many times, on any store and thread. Immutable. */
public final class SparqlUpdate {
  private final SourceText text;
  private final UpdateRequest syntax;
  private final Arguments arguments;

  private SparqlUpdate(SourceText text, UpdateRequest syntax, Arguments arguments) {
    this.text = text;
    this.syntax = syntax;
    this.arguments = arguments;
  }

  /** Parses a request. Its relative IRIs resolve against the working directory. */
  public static SparqlUpdate parse(String text) {
    return parse(SourceText.of("update", text));
  }

  /** Parses a request whose relative IRIs resolve against {@code base}. */
  public static SparqlUpdate parse(String text, String base) {
    return parse(new SourceText("update", text, base));
  }

  static SparqlUpdate parse(SourceText text) {
    return new SparqlUpdate(
        text, StoreException.guard(() -> SparqlParser.update(text, Map.of())), Arguments.NONE);
  }

  /**
   * Gives a variable a value, as {@link SparqlQuery#bind} does. {@code INSERT DATA} allows no
   * variables, so write {@code INSERT { ?s ?p ?o } WHERE {}}.
   */
  public SparqlUpdate bind(String name, Node value) {
    SparqlQuery.checkMentions(text, name);
    return new SparqlUpdate(text, syntax, arguments.with(name, value));
  }

  /**
   * Lets each WHERE read these graphs, as USING and USING NAMED do, unless both lists are empty.
   */
  public SparqlUpdate withDataset(List<String> defaultGraphs, List<String> namedGraphs) {
    return new SparqlUpdate(text, syntax, arguments.withDataset(defaultGraphs, namedGraphs));
  }

  /**
   * Returns whether it has a LOAD, which reads this machine's files. Ask before you run a
   * stranger's request.
   */
  public boolean readsFiles() {
    return syntax.getOperations().stream().anyMatch(UpdateLoad.class::isInstance);
  }

  /** Drops a graph by its very IRI, which the parser would resolve. */
  static SparqlUpdate drop(Node graph) {
    return new SparqlUpdate(
        SourceText.of("update", "DROP GRAPH"),
        new UpdateRequest(new UpdateDrop(graph)),
        Arguments.NONE);
  }

  boolean readsStoredDefault() {
    return syntax.getOperations().stream()
        .anyMatch(update -> UpdateTranslator.readsStoredDefault(update, arguments));
  }

  PreparedUpdate prepared() {
    return StoreException.guard(() -> new PreparedUpdate(text, syntax, arguments));
  }

  @Override
  public String toString() {
    return text.text();
  }
}
