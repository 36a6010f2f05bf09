package dev.quadlog.cli;

import dev.quadlog.cli.console.Console;
import dev.quadlog.common.Cancellation;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** {@code quadlog translate}. */
@Command(
    name = "translate",
    description = "Print a query's Datalog program, which 'quadlog datalog' can run.",
    footer = "  quadlog translate -f data/downstream.rq | quadlog datalog - --store db")
final class TranslateCommand implements Task {
  @Parameters(arity = "0..1", paramLabel = "TEXT", description = "The query.")
  private @Nullable String text;

  @Mixin private QueryText source = new QueryText();

  @Mixin private DatasetOptions dataset = new DatasetOptions();

  @Override
  public void run(Console console, Cancellation cancellation) {
    console.print(dataset.prepare(source.text(text), console).programText());
  }
}
