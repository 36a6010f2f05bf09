package dev.quadlog.bench;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** gMark's path queries on embedded stores, since some answers have gigabytes. */
final class PathBenchmark {
  private static final int OUR_LIMIT_SECONDS = 120;

  /**
   * The peer gets this many times our time, within bounds that keep the run short. A limit can only
   * understate the ratio.
   */
  private static final int PEER_FACTOR = 150;

  private static final int PEER_LEAST_SECONDS = 5;
  private static final int PEER_MOST_SECONDS = 30;

  /** What both made of a query. */
  private record Outcome(String ours, String peers) {
    double ratio() {
      return millis(peers, peerLimit(ours)) / millis(ours, OUR_LIMIT_SECONDS);
    }
  }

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
    List<Outcome> all = new ArrayList<>();
    for (String graph : List.of("social", "test")) {
      Path folder = suites.resolve("gmark");
      Map<String, String> ours =
          results("quadlog", folder, graph, work, Integer.toString(OUR_LIMIT_SECONDS));
      String limits =
          ours.values().stream()
              .map(result -> Integer.toString(peerLimit(result)))
              .collect(Collectors.joining(","));
      Map<String, String> peers = results("tdb2", folder, graph, work, limits);
      List<Outcome> outcomes =
          ours.entrySet().stream()
              .map(
                  our ->
                      new Outcome(our.getValue(), peers.getOrDefault(our.getKey(), Worker.WRONG)))
              .toList();
      report(graph, outcomes);
      all.addAll(outcomes);
    }
    report("both", all);
    return all.stream().noneMatch(outcome -> outcome.ours().equals(Worker.WRONG));
  }

  private static int peerLimit(String ours) {
    int seconds = (int) Math.ceil(PEER_FACTOR * millis(ours, OUR_LIMIT_SECONDS) / 1000);
    return Math.max(PEER_LEAST_SECONDS, Math.min(PEER_MOST_SECONDS, seconds));
  }

  private static void report(String name, List<Outcome> outcomes) {
    double[] times = times(outcomes.stream().map(Outcome::ours));
    double[] ratios =
        outcomes.stream().mapToDouble(Outcome::ratio).filter(Double::isFinite).sorted().toArray();
    Report.print(
        "| %s | %d of %d | %,.0f | %,.0f | %d | %d | at least %.0f |",
        name,
        times.length,
        outcomes.size(),
        times[times.length / 2],
        times[times.length - 1],
        times(outcomes.stream().map(Outcome::peers)).length,
        outcomes.stream().filter(outcome -> outcome.peers().equals(Worker.UNFINISHED)).count(),
        ratios[(ratios.length - 1) / 2]);
  }

  private static Map<String, String> results(
      String engine, Path folder, String graph, Path work, String limits)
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
        limits);
  }

  private static double[] times(Stream<String> results) {
    return results
        .filter(result -> !result.equals(Worker.WRONG) && !result.equals(Worker.UNFINISHED))
        .mapToDouble(Double::parseDouble)
        .sorted()
        .toArray();
  }

  private static double millis(String result, int limit) {
    if (result.equals(Worker.WRONG)) {
      return Double.NaN;
    }
    return result.equals(Worker.UNFINISHED) ? limit * 1000.0 : Double.parseDouble(result);
  }
}
