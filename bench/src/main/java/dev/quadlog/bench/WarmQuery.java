package dev.quadlog.bench;

import dev.quadlog.api.Options;
import dev.quadlog.api.Quadlog;
import dev.quadlog.api.Results;
import dev.quadlog.api.SparqlQuery;
import dev.quadlog.api.StoreException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.BiFunction;
import org.apache.jena.graph.Node;

/** A query or a program with a small answer, which runs through the public API in this JVM. */
record WarmQuery(String name, BiFunction<Quadlog, Options, Results> start) {
  /** Both Turtle and SPARQL understand this line. */
  static final String PREFIX = "PREFIX : <http://example.org/>\n";

  private static final Duration LIMIT = Duration.ofSeconds(60);
  private static final int WARM_UPS = 2;
  private static final int RUNS = 5;

  /** One way to run a query, and the cells that its answer must have. */
  record Setup(Quadlog store, Options options, List<String> answer) {}

  static WarmQuery sparql(String name, String text) {
    return new WarmQuery(
        name, (store, options) -> store.query(SparqlQuery.parse(PREFIX + text), options));
  }

  static WarmQuery datalog(String name, String text) {
    return new WarmQuery(
        name,
        (store, options) -> store.datalog("@prefix : <http://example.org/> .\n" + text, options));
  }

  /** The cells of the answer, row by row. */
  List<String> answer(Quadlog store, Options options) {
    List<String> cells = new ArrayList<>();
    try (Results results = start.apply(store, options.withTimeout(LIMIT))) {
      while (results.next()) {
        for (int column = 0; column < results.variables().size(); column++) {
          Node cell = results.get(column);
          cells.add(
              cell != null && cell.isLiteral()
                  ? cell.getLiteralLexicalForm()
                  : String.valueOf(cell));
        }
      }
    }
    return cells;
  }

  /**
   * Times each setup. They take turns, so that a change in the machine's load affects all alike.
   * The first run that is wrong or unfinished ends the measurement, and counts for all.
   */
  List<Sample> measure(List<Setup> setups) {
    return measure(setups, WARM_UPS, RUNS);
  }

  List<Sample> measure(List<Setup> setups, int warmUps, int runs) {
    List<List<Double>> times = new ArrayList<>();
    setups.forEach(setup -> times.add(new ArrayList<>()));
    for (int run = 0; run < warmUps + runs; run++) {
      for (int i = 0; i < setups.size(); i++) {
        Setup setup = setups.get(i);
        long begin = System.nanoTime();
        try {
          if (!answer(setup.store(), setup.options()).equals(setup.answer())) {
            return Collections.nCopies(setups.size(), Sample.WRONG);
          }
        } catch (StoreException e) {
          if (e.kind() != StoreException.Kind.CANCELLED) {
            throw e;
          }
          return Collections.nCopies(setups.size(), Sample.unfinished(LIMIT));
        }
        times.get(i).add(Processes.millisSince(begin));
      }
    }
    return times.stream().map(all -> Sample.of(all.subList(warmUps, all.size()))).toList();
  }
}
