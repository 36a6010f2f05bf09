package dev.quadlog.cli;

import dev.quadlog.api.Internal;
import dev.quadlog.api.SparqlQuery;
import dev.quadlog.cli.console.Console;
import dev.quadlog.common.SourceText;
import dev.quadlog.sparql.PreparedQuery;
import picocli.CommandLine.Option;

/** The options that say what a query's dataset is. */
final class DatasetOptions {
  @Option(
      names = "--union-default-graph",
      description =
          "Let the default graph have the triples of all graphs, unless the query has FROM.")
  private boolean union;

  /** Translates a query, and passes on its warnings. */
  PreparedQuery prepare(SourceText text, Console console) {
    PreparedQuery query = Internal.prepared(parse(text));
    query.warnings().forEach(console::warn);
    return query;
  }

  SparqlQuery parse(SourceText text) {
    return Internal.query(text).withUnionDefaultGraph(union);
  }

  boolean isUnion() {
    return union;
  }
}
