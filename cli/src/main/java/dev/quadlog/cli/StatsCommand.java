package dev.quadlog.cli;

import dev.quadlog.cli.format.TermSyntax;
import dev.quadlog.common.Cancellation;
import dev.quadlog.sparql.Database;
import dev.quadlog.sparql.Statistics;
import java.nio.file.Path;
import java.util.function.BiConsumer;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/** {@code quadlog stats}. */
@Command(name = "stats", description = "Show what a store holds.", footer = "  quadlog stats db")
final class StatsCommand implements Task {
  private static final int SHOWN_PROPERTIES = 20;

  @Parameters(paramLabel = "STORE", description = "The store's directory.")
  private Path store = Path.of("");

  @Override
  public void run(Console console, Cancellation cancellation) {
    Statistics statistics;
    try (Database database = Database.open(store)) {
      statistics = database.statistics();
    }
    BiConsumer<String, Long> line = (name, count) -> console.print(name + "\t" + count + "\n");
    line.accept("triples", statistics.defaultGraphTriples() + statistics.namedGraphTriples());
    line.accept("in the default graph", statistics.defaultGraphTriples());
    line.accept("in named graphs", statistics.namedGraphTriples());
    line.accept("named graphs", statistics.namedGraphs());
    line.accept("rule sets", statistics.ruleSets());
    line.accept("derived triples", statistics.derivedTriples());
    statistics.predicates().forEach((name, facts) -> line.accept("facts of " + name, facts));
    line.accept("dictionary terms", statistics.terms());
    line.accept("bytes on disk", statistics.bytes());
    line.accept("format version", (long) statistics.format());
    line.accept("properties", (long) statistics.properties().size());
    statistics.properties().entrySet().stream()
        .limit(SHOWN_PROPERTIES)
        .forEach(entry -> line.accept(TermSyntax.full(entry.getKey()), entry.getValue()));
  }
}
