package dev.quadlog.cli;

import dev.quadlog.cli.console.Console;
import dev.quadlog.cli.format.TermSyntax;
import dev.quadlog.common.Cancellation;
import dev.quadlog.sparql.Database;
import java.nio.file.Path;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code quadlog dump}. */
@Command(
    name = "dump",
    description = "Print a store's loaded data as N-Quads.",
    footer = "  quadlog dump db | gzip > db.nq.gz")
final class DumpCommand implements Task {
  @Parameters(paramLabel = "STORE", description = "The store's directory.")
  private Path store = Path.of("");

  @Option(names = "--inferred", description = "Print the derived triples too.")
  private boolean inferred;

  private long omitted;

  @Override
  public void run(Console console, Cancellation cancellation) {
    try (Database database = Database.open(store)) {
      database.dump(
          quad -> {
            if (TermSyntax.isRdf(quad)) {
              console.print(TermSyntax.statement(quad.asTriple(), quad.getGraph()));
            } else {
              omitted++;
            }
          },
          inferred,
          cancellation);
    }
    if (omitted > 0) {
      console.warn(
          "left out " + omitted + " derived triples whose subject or property RDF does not allow");
    }
  }
}
