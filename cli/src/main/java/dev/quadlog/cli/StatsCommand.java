package dev.quadlog.cli;

import dev.quadlog.cli.console.Console;
import dev.quadlog.cli.console.Summaries;
import dev.quadlog.common.Cancellation;
import dev.quadlog.sparql.Database;
import java.nio.file.Path;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/** {@code quadlog stats}. */
@Command(name = "stats", description = "Show what a store holds.", footer = "  quadlog stats db")
final class StatsCommand implements Task {

  @Parameters(paramLabel = "STORE", description = "The store's directory.")
  private Path store = Path.of("");

  @Override
  public void run(Console console, Cancellation cancellation) {
    try (Database database = Database.open(store)) {
      console.print(Summaries.of(database.statistics()));
    }
  }
}
