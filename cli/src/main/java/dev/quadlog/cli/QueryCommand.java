package dev.quadlog.cli;

import dev.quadlog.api.Internal;
import dev.quadlog.api.Options;
import dev.quadlog.api.Quadlog;
import dev.quadlog.api.Results;
import dev.quadlog.api.SparqlQuery;
import dev.quadlog.cli.console.Console;
import dev.quadlog.cli.format.ResultFormat;
import dev.quadlog.common.Cancellation;
import dev.quadlog.sparql.PreparedQuery;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code quadlog query}. */
@Command(
    name = "query",
    description = "Answer a SPARQL query.",
    footer = "  quadlog query db 'SELECT * { ?s ?p ?o } LIMIT 10'")
final class QueryCommand implements Task {
  @Parameters(index = "0", paramLabel = "STORE", description = "The store's directory.")
  private Path store = Path.of("");

  @Parameters(index = "1", arity = "0..1", paramLabel = "TEXT", description = "The query.")
  private @Nullable String text;

  @Mixin private QueryText source = new QueryText();

  @Mixin private DatasetOptions dataset = new DatasetOptions();

  @Option(
      names = "--format",
      paramLabel = "FORMAT",
      description =
          "table, tsv, csv, json, xml, ttl, nt, jsonld or rdf. By default a terminal gets a table,"
              + " and all else TSV or, for a graph, N-Triples.")
  private @Nullable ResultFormat format;

  @Mixin private Preload preload = new Preload();
  @Mixin private InferenceOption inference = new InferenceOption();
  @Mixin private Limits limits = new Limits();

  @Override
  public void run(Console console, Cancellation cancellation) {
    SparqlQuery query = dataset.parse(source.text(text));
    PreparedQuery prepared = Internal.prepared(query);
    preload.run(store, source.input(), console, cancellation);
    ResultFormat chosen =
        format != null ? format : ResultFormat.standard(console.outIsTerminal(), prepared.form());
    Options options = limits.options(console, cancellation).withInference(inference.isOn());
    try (Quadlog database = Quadlog.open(store);
        Results results = database.query(query, options)) {
      Internal.drain(results, rows -> chosen.write(prepared, rows, console.sink()));
    }
  }
}
