package dev.quadlog.cli.console;

import dev.quadlog.cli.format.TermSyntax;
import dev.quadlog.sparql.Statistics;
import java.util.Locale;
import java.util.function.BiConsumer;

/** What commands and the shell say of a store and of its changes. */
public final class Summaries {
  private static final int SHOWN_PROPERTIES = 20;

  private Summaries() {}

  /** A name and a number on each line. */
  public static String of(Statistics statistics) {
    StringBuilder text = new StringBuilder();
    BiConsumer<String, Long> line =
        (name, count) -> text.append(name).append('\t').append(count).append('\n');
    line.accept("triples", statistics.defaultGraphTriples() + statistics.namedGraphTriples());
    line.accept("in the default graph", statistics.defaultGraphTriples());
    line.accept("in named graphs", statistics.namedGraphTriples());
    line.accept("named graphs", statistics.namedGraphs());
    line.accept("rule sets", statistics.ruleSets());
    line.accept("derived triples", statistics.derivedTriples());
    statistics.predicates().forEach((name, facts) -> line.accept("facts of " + name, facts));
    line.accept("dictionary terms", statistics.terms());
    line.accept("bytes on disk", statistics.bytes());
    line.accept("bytes in use", statistics.bytesInUse());
    line.accept("format version", (long) statistics.format());
    line.accept("properties", (long) statistics.properties().size());
    statistics.properties().entrySet().stream()
        .limit(SHOWN_PROPERTIES)
        .forEach(entry -> line.accept(TermSyntax.full(entry.getKey()), entry.getValue()));
    return text.toString();
  }

  public static String ofChanges(long deleted, long inserted) {
    return String.format(Locale.ROOT, "Deleted %,d triples and inserted %,d.", deleted, inserted);
  }

  public static String ofRules(String action, Statistics statistics) {
    long others = statistics.predicates().values().stream().mapToLong(n -> n).sum();
    return String.format(
        Locale.ROOT,
        "%s. The store has %,d derived triples and %,d other facts.",
        action,
        statistics.derivedTriples(),
        others);
  }
}
