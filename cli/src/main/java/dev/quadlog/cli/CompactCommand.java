package dev.quadlog.cli;

import dev.quadlog.api.Internal;
import dev.quadlog.api.Quadlog;
import dev.quadlog.cli.console.Console;
import dev.quadlog.common.Cancellation;
import dev.quadlog.sparql.Statistics;
import java.nio.file.Path;
import java.util.Locale;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/** {@code quadlog compact}. */
@Command(
    name = "compact",
    description = {
      "Give back the space of deleted data and unused terms.",
      "It needs room for a copy. Readers go on meanwhile, and writers wait."
    },
    footer = "  quadlog compact db")
final class CompactCommand implements Task {
  private static final double MEBIBYTE = 1 << 20;

  @Parameters(paramLabel = "STORE", description = "The store's directory.")
  private Path store = Path.of("");

  @Override
  public void run(Console console, Cancellation cancellation) {
    try (Quadlog database = Quadlog.open(store)) {
      Statistics before = Internal.database(database).statistics();
      database.compact(console.options(cancellation));
      Statistics after = Internal.database(database).statistics();
      console.say(
          String.format(
              Locale.ROOT,
              "Compacted %,.1f MiB to %,.1f MiB, and %,d terms to %,d.",
              (double) before.bytes() / MEBIBYTE,
              (double) after.bytes() / MEBIBYTE,
              before.terms(),
              after.terms()));
    }
  }
}
