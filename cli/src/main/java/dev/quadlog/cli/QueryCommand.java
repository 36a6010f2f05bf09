package dev.quadlog.cli;

import dev.quadlog.cli.console.Console;
import dev.quadlog.cli.console.LoadProgress;
import dev.quadlog.cli.format.ResultFormat;
import dev.quadlog.common.Cancellation;
import dev.quadlog.sparql.Database;
import dev.quadlog.sparql.PreparedQuery;
import dev.quadlog.storage.load.RdfInput;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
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

  @Option(
      names = "--load",
      paramLabel = "FILE",
      description = "Load this file first. May be repeated.")
  private List<Path> files = new ArrayList<>();

  @Mixin private InferenceOption inference = new InferenceOption();
  @Mixin private Limits limits = new Limits();

  @Override
  public void run(Console console, Cancellation cancellation) {
    PreparedQuery query = dataset.prepare(source.text(text), console);
    if (!files.isEmpty()) {
      LoadProgress.load(store, files.stream().map(RdfInput::of).toList(), console, cancellation);
      cancellation.endCommit();
    }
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
