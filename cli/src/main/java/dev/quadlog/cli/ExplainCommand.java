package dev.quadlog.cli;

import dev.quadlog.cli.console.Console;
import dev.quadlog.common.Cancellation;
import dev.quadlog.datalog.ast.Script;
import dev.quadlog.sparql.Database;
import dev.quadlog.sparql.PreparedQuery;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code quadlog explain}. */
@Command(
    name = "explain",
    description = "Show a query's rewritten program and its plan, with estimated rows.",
    footer = "  quadlog explain db -f data/downstream.rq --analyze")
final class ExplainCommand implements Task {
  @Parameters(index = "0", paramLabel = "STORE", description = "The store's directory.")
  private Path store = Path.of("");

  @Parameters(index = "1", arity = "0..1", paramLabel = "TEXT", description = "The query.")
  private @Nullable String text;

  @Mixin private QueryText source = new QueryText();

  @Mixin private DatasetOptions dataset = new DatasetOptions();

  @Option(names = "--analyze", description = "Run the query, and show the real rows too.")
  private boolean analyze;

  @Mixin private InferenceOption inference = new InferenceOption();
  @Mixin private Limits limits = new Limits();

  @Override
  public void run(Console console, Cancellation cancellation) {
    PreparedQuery query = dataset.prepare(source.text(text), console);
    try (Database database = Database.open(store)) {
      database.evaluate(
          Script.of(query.program()),
          inference.apply(limits.start(console, cancellation), database, console),
          run -> console.print(run.explain(analyze)));
    }
  }
}
