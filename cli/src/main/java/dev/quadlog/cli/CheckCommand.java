package dev.quadlog.cli;

import dev.quadlog.cli.console.Console;
import dev.quadlog.common.Cancellation;
import dev.quadlog.sparql.Database;
import dev.quadlog.storage.Integrity;
import java.nio.file.Path;
import java.util.Locale;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code quadlog check}. */
@Command(
    name = "check",
    description = "Verify a store's pages, blocks, orders, counts and dictionary.",
    footer = "  quadlog check db --derived")
final class CheckCommand implements Task {
  @Parameters(paramLabel = "STORE", description = "The store's directory.")
  private Path store = Path.of("");

  @Option(
      names = "--derived",
      description = "Also derive everything again, and compare. Writers wait meanwhile.")
  private boolean derived;

  @Mixin ThreadsOption threads = new ThreadsOption();

  @Override
  public void run(Console console, Cancellation cancellation) {
    try (Database database = Database.open(store)) {
      Integrity.Report report = database.check(derived, console.settings(cancellation));
      console.print(
          String.format(
              Locale.ROOT,
              "ok: %,d triples, %,d derived triples, %,d terms\n",
              report.statements(),
              report.derivedTriples(),
              report.terms()));
    }
  }
}
