package dev.quadlog.bench;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** gMark's path queries on embedded stores, since some answers have gigabytes. */
final class PathBenchmark {
  private static final int OUR_LIMIT_SECONDS = 120;

  /** Lower, to keep the run short. That can only understate the ratio. */
  private static final int PEER_LIMIT_SECONDS = 5;

  private PathBenchmark() {}

  static boolean run(Path suites, Path work) throws IOException, InterruptedException {
    Report.header(
        "graph",
        List.of(
            "right",
            "median (ms)",
            "slowest (ms)",
            "TDB2 right",
            "TDB2 unfinished",
            "median of TDB2 / Quadlog"));
    boolean right = true;
    for (String graph : List.of("social", "test")) {
      Map<String, String> ours =
          results("quadlog", suites.resolve("gmark"), graph, work, OUR_LIMIT_SECONDS);
      Map<String, String> peers =
          results("tdb2", suites.resolve("gmark"), graph, work, PEER_LIMIT_SECONDS);
      double[] times = times(ours);
      double[] ratios =
          ours.keySet().stream()
              .mapToDouble(
                  query ->
                      millis(peers.get(query), PEER_LIMIT_SECONDS)
                          / millis(ours.get(query), OUR_LIMIT_SECONDS))
              .filter(Double::isFinite)
              .sorted()
              .toArray();
      Report.print(
          "| %s | %d of %d | %,.0f | %,.0f | %d | %d | at least %.0f |",
          graph,
          times.length,
          ours.size(),
          times[times.length / 2],
          times[times.length - 1],
          times(peers).length,
          Collections.frequency(peers.values(), Worker.UNFINISHED),
          ratios[ratios.length / 2]);
      right &= !ours.containsValue(Worker.WRONG);
    }
    return right;
  }

  private static Map<String, String> results(
      String engine, Path folder, String graph, Path work, int limit)
      throws IOException, InterruptedException {
    Path store = work.resolve(engine + "-" + graph);
    Processes.fork(
        Worker.class, Server.HEAP, engine, store, "load", folder.resolve(graph + ".nt.gz"));
    return Processes.fork(
        Worker.class,
        Server.HEAP,
        engine,
        store,
        "query",
        folder.resolve(graph),
        folder.resolve("expected-" + graph + ".tsv"),
        limit);
  }

  private static double[] times(Map<String, String> results) {
    return results.values().stream()
        .filter(result -> !result.equals(Worker.WRONG) && !result.equals(Worker.UNFINISHED))
        .mapToDouble(Double::parseDouble)
        .sorted()
        .toArray();
  }

  private static double millis(@Nullable String result, int limit) {
    if (result == null || result.equals(Worker.WRONG)) {
      return Double.NaN;
    }
    return result.equals(Worker.UNFINISHED) ? limit * 1000.0 : Double.parseDouble(result);
  }
}
