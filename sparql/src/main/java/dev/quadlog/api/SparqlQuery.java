package dev.quadlog.api;

import dev.quadlog.common.SourceText;
import dev.quadlog.sparql.PreparedQuery;
import dev.quadlog.sparql.SparqlParser;
import dev.quadlog.sparql.translate.Arguments;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.apache.jena.graph.Node;
import org.apache.jena.query.Query;
import org.jspecify.annotations.Nullable;

/** A parsed SPARQL query, which can run many times, on any store and thread. Immutable. */
public final class SparqlQuery {
  private final SourceText text;
  private final Query syntax;
  private final Arguments arguments;
  private volatile @Nullable PreparedQuery prepared;

  private SparqlQuery(SourceText text, Query syntax, Arguments arguments) {
    this.text = text;
    this.syntax = syntax;
    this.arguments = arguments;
  }

  /** Parses a query. Its relative IRIs resolve against the working directory. */
  public static SparqlQuery parse(String text) {
    return parse(SourceText.of("query", text));
  }

  /** Parses a query whose relative IRIs resolve against {@code base}. */
  public static SparqlQuery parse(String text, String base) {
    return parse(new SourceText("query", text, base));
  }

  static SparqlQuery parse(SourceText text) {
    Query syntax = StoreException.guard(() -> SparqlParser.query(text, Map.of()));
    // Jena would do this at the first use, which may be on two threads at once.
    syntax.ensureResultVars();
    return new SparqlQuery(text, syntax, Arguments.NONE);
  }

  /**
   * Gives a variable a value wherever it occurs. The value is a term and never text, so it cannot
   * change what the query means.
   *
   * @param name without its {@code ?}
   * @param value a blank node must be one that the store has returned
   * @throws IllegalArgumentException if the query has no such variable
   */
  public SparqlQuery bind(String name, Node value) {
    checkMentions(text, name);
    return new SparqlQuery(text, syntax, arguments.with(name, value));
  }

  static void checkMentions(SourceText text, String name) {
    if (!mentions(text.text(), name)) {
      throw new IllegalArgumentException("the " + text.name() + " has no variable ?" + name);
    }
  }

  static boolean mentions(String text, String name) {
    return Pattern.compile("[?$]" + Pattern.quote(name) + "(?![\\p{L}\\p{N}_])")
        .matcher(text)
        .find();
  }

  /**
   * Replaces the query's FROM and FROM NAMED by these graphs of the store, unless both lists are
   * empty.
   */
  public SparqlQuery withDataset(List<String> defaultGraphs, List<String> namedGraphs) {
    return new SparqlQuery(text, syntax, arguments.withDataset(defaultGraphs, namedGraphs));
  }

  /** Lets the default graph have the triples of all graphs, unless the query has a dataset. */
  public SparqlQuery withUnionDefaultGraph(boolean union) {
    return new SparqlQuery(text, syntax, arguments.withUnionDefaultGraph(union));
  }

  PreparedQuery prepared() {
    PreparedQuery known = prepared;
    if (known == null) {
      known = StoreException.guard(() -> PreparedQuery.of(syntax, arguments));
      prepared = known;
    }
    return known;
  }

  @Override
  public String toString() {
    return text.text();
  }
}
