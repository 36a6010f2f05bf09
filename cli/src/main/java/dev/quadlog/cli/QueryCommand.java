package dev.quadlog.cli;

import dev.quadlog.cli.console.Console;
import dev.quadlog.cli.format.ResultFormat;
import dev.quadlog.common.Cancellation;
import dev.quadlog.sparql.Database;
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
          "table, tsv, csv, json, xml, ttl or nt. By default a terminal gets a table, and all else"
              + " TSV or, for a graph, N-Triples.")
  private @Nullable ResultFormat format;

  @Mixin private Preload preload = new Preload();
  @Mixin private InferenceOption inference = new InferenceOption();
  @Mixin private Limits limits = new Limits();

  @Override
  public void run(Console console, Cancellation cancellation) {
    PreparedQuery query = dataset.prepare(source.text(text), console);
    preload.run(store, source.input(), console, cancellation);
    ResultFormat chosen =
        format != null ? format : ResultFormat.standard(console.outIsTerminal(), query.form());
    try (Database database = Database.open(store)) {
      database.query(
          query,
          inference.apply(limits.start(cancellation), database, console),
          rows -> chosen.write(query, rows, console.out()));
    }
  }
}
