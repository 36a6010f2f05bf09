package dev.quadlog.cli;

import dev.quadlog.cli.console.Console;
import dev.quadlog.common.Cancellation;
import dev.quadlog.common.SourceText;
import dev.quadlog.sparql.Database;
import java.nio.file.Path;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** {@code quadlog why}. */
@Command(
    name = "why",
    description = "Print a proof of a fact, down to loaded facts.",
    footer = "  quadlog why db 'drains(:Pegnitz, :NorthSea)'")
final class WhyCommand implements Task {
  @Parameters(index = "0", paramLabel = "STORE", description = "The store's directory.")
  private Path store = Path.of("");

  @Parameters(
      index = "1..*",
      arity = "1..*",
      paramLabel = "FACT",
      description =
          "As a rule would have it, or the three terms of a triple. The prefixes of the stored"
              + " rules and of loaded files apply.")
  private List<String> words = List.of();

  @Mixin private Limits limits = new Limits();

  @Override
  public void run(Console console, Cancellation cancellation) {
    try (Database database = Database.open(store)) {
      console.print(
          database
              .why(
                  SourceText.of("fact", String.join(" ", words)),
                  limits.start(console, cancellation))
              .text());
    }
  }
}
