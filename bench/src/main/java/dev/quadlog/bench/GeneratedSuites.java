package dev.quadlog.bench;

import static java.util.Objects.requireNonNull;

import java.io.BufferedReader;
import java.io.IOException;
import java.net.SocketTimeoutException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The suites {@code shop} and {@code sparqloscope}, over HTTP beside Virtuoso. They have no stored
 * answers, so the two stores are compared with each other. A query on which they differ, or which
 * Virtuoso fails, is marked and left out of the mean.
 */
final class GeneratedSuites {
  private static final Duration LIMIT = Duration.ofSeconds(20);
  private static final double MILLIS_PER_QUERY = 500;
  private static final int LEAST_RUNS = 3;
  private static final int MAX_RUNS = 200;

  /** A query that takes longer is timed once. */
  private static final double SLOW_MILLIS = 2000;

  /** One statement in so many is changed by updates. */
  private static final int CHANGED = 100;

  private static final int STATEMENTS_PER_UPDATE = 2000;
  private static final Pattern STATEMENT =
      Pattern.compile("(<[^>]*)(> <[^>]*> )(.*?)( <[^>]*>)? \\.");

  /** A query's times on one store, and its answer. */
  private record Measured(Sample time, @Nullable Digest answer) {
    boolean agreesWith(Measured other, String query) {
      // Which rows a LIMIT takes among those that tie is the store's choice.
      return answer == null
          || other.answer == null
          || answer.is(
              other.answer.rows(),
              query.contains("LIMIT") && answer.rows() > 0 ? answer.sum() : other.answer.sum());
    }
  }

  private final String name;
  private final Map<String, String> queries = new LinkedHashMap<>();
  private final Path data;
  private final Server quadlog;
  private final Server virtuoso;

  private GeneratedSuites(Path folder, String list, Path data)
      throws IOException, InterruptedException {
    this.data = data;
    name = folder.getFileName().toString();
    for (String line : Files.readAllLines(folder.resolve(list))) {
      queries.put(line.split("[ \t]", 2)[0], line.split("\t", 2)[1]);
    }
    Processes.output(
        Processes.command(List.of("python3"), folder.resolve("generate"))
            .redirectOutput(data.toFile()));
    quadlog = Server.quadlog(requireNonNull(data.getParent()));
    virtuoso = new Virtuoso(data.getParent());
  }

  static boolean shop(Path suites, Path work) throws IOException, InterruptedException {
    return new GeneratedSuites(suites.resolve("shop"), "queries.tsv", work.resolve("data.nq"))
        .run(true);
  }

  static boolean sparqloscope(Path suites, Path work) throws IOException, InterruptedException {
    return new GeneratedSuites(
            suites.resolve("sparqloscope"), "dblp.benchmark.tsv", work.resolve("data.nt"))
        .run(false);
  }

  private boolean run(boolean withUpdates) throws IOException, InterruptedException {
    List<String> columns =
        List.of("Quadlog", "Virtuoso", "Virtuoso / Quadlog", "after updates", "after / before");
    Report.header("ms", columns.subList(0, withUpdates ? 5 : 3));
    List<Sample> loads =
        List.of(Sample.of(List.of(quadlog.load(data))), Sample.of(List.of(virtuoso.load(data))));
    Report.row(
        "load", List.of(loads.get(0), loads.get(1), Report.ratio(loads.get(1), loads.get(0))));
    Map<String, Measured> theirs = measure(virtuoso, 1);
    Map<String, Measured> ours = measure(quadlog, 2);
    String checksums = ChecksumCost.of(quadlog, queries.values());
    Map<String, Measured> later = withUpdates ? measure(update(), 2) : ours;
    List<Double> ratios = new ArrayList<>();
    List<Double> changes = new ArrayList<>();
    queries.forEach(
        (query, text) -> {
          Measured our = requireNonNull(ours.get(query));
          Measured peer = requireNonNull(theirs.get(query));
          Sample after = requireNonNull(later.get(query)).time();
          ratios.add(
              our.agreesWith(peer, text)
                  ? peer.time().floored() / our.time().floored()
                  : Double.NaN);
          changes.add(after.floored() / our.time().floored());
          String ratio =
              our.agreesWith(peer, text)
                  ? Report.ratio(ratios.get(ratios.size() - 1))
                  : "answers differ";
          List<Object> cells =
              List.of(
                  our.time(),
                  peer.time(),
                  ratio,
                  after,
                  Report.ratio(changes.get(changes.size() - 1)));
          Report.row(query, cells.subList(0, withUpdates ? 5 : 3));
        });
    List<String> means =
        List.of(
            "",
            "",
            Report.ratio(Sample.geometricMean(ratios)),
            "",
            Report.ratio(Sample.geometricMean(changes)));
    Report.row("geometric mean", means.subList(0, withUpdates ? 5 : 3));
    Report.print("%n%s", checksums);
    Map<String, Map<String, Sample>> chart = new LinkedHashMap<>();
    chart.put(quadlog.name, times(ours));
    chart.put(virtuoso.name, times(theirs));
    Report.chart(Processes.HOME.resolve("docs/" + name + ".svg"), chart);
    return Stream.concat(ours.values().stream(), later.values().stream())
        .allMatch(our -> our.time().isRight());
  }

  private static Map<String, Sample> times(Map<String, Measured> results) {
    Map<String, Sample> times = new LinkedHashMap<>();
    results.forEach((query, measured) -> times.put(query, measured.time()));
    return times;
  }

  /** The last round counts. One before it lets a JVM compile its code. */
  private Map<String, Measured> measure(Server server, int rounds)
      throws IOException, InterruptedException {
    Map<String, Measured> results = new LinkedHashMap<>();
    try (server) {
      Client client = server.start();
      for (int round = 0; round < rounds; round++) {
        for (Map.Entry<String, String> query : queries.entrySet()) {
          try {
            results.put(query.getKey(), measure(client, query.getValue(), round == rounds - 1));
          } catch (IOException e) {
            Sample end =
                e instanceof SocketTimeoutException ? Sample.unfinished(LIMIT) : Sample.FAILED;
            results.put(query.getKey(), new Measured(end, null));
            // The query may still be running.
            client = server.start();
          }
        }
      }
    }
    return results;
  }

  private static Measured measure(Client client, String query, boolean checked) throws IOException {
    List<Double> times = new ArrayList<>(List.of(client.millis(query, LIMIT)));
    if (times.get(0) < SLOW_MILLIS) {
      times.clear();
      for (long begin = System.nanoTime();
          times.size() < LEAST_RUNS
              || (times.size() < MAX_RUNS && Processes.millisSince(begin) < MILLIS_PER_QUERY); ) {
        times.add(client.millis(query, LIMIT));
      }
    }
    return new Measured(
        Sample.of(times),
        checked ? client.query(query, LIMIT.multipliedBy(3), Client::digestOfValues) : null);
  }

  /** Replaces some statements by ones with a new string or, where there is none, a new subject. */
  private Server update() throws IOException, InterruptedException {
    StringBuilder old = new StringBuilder();
    StringBuilder fresh = new StringBuilder();
    try (quadlog;
        BufferedReader lines = Files.newBufferedReader(data)) {
      Client client = quadlog.start();
      Random random = new Random(1);
      int count = 0;
      for (String line = lines.readLine();
          line != null || !old.isEmpty();
          line = lines.readLine()) {
        Matcher parts =
            line != null && random.nextInt(CHANGED) == 0 && !line.contains("_:")
                ? STATEMENT.matcher(line)
                : null;
        if (parts != null && parts.matches()) {
          String object = parts.group(3);
          boolean string = object.startsWith("\"") && !object.endsWith(">");
          String inGraph = parts.group(4) == null ? "%s . " : "GRAPH" + parts.group(4) + " { %s } ";
          old.append(inGraph.formatted(parts.group(1) + parts.group(2) + object));
          fresh.append(
              inGraph.formatted(
                  parts.group(1)
                      + (string ? "" : "a")
                      + parts.group(2)
                      + object.replaceFirst("\"(@..)?$", "a$0")));
          count++;
        }
        if (count == STATEMENTS_PER_UPDATE || line == null) {
          client.update("DELETE DATA { " + old + "} ; INSERT DATA { " + fresh + "}");
          old.setLength(0);
          fresh.setLength(0);
          count = 0;
        }
      }
    }
    return quadlog;
  }
}
