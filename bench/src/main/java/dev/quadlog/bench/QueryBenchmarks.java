package dev.quadlog.bench;

import static java.util.Objects.requireNonNull;

import it.unimi.dsi.fastutil.ints.Int2ObjectMap;
import it.unimi.dsi.fastutil.ints.Int2ObjectOpenHashMap;
import it.unimi.dsi.fastutil.ints.IntOpenHashSet;
import it.unimi.dsi.fastutil.ints.IntSet;
import java.io.IOException;
import java.io.Writer;
import java.net.SocketTimeoutException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.function.IntConsumer;
import java.util.stream.Stream;
import org.apache.jena.query.QueryFactory;

/** The same queries on each server, over HTTP. */
final class QueryBenchmarks {
  private static final Duration LIMIT = Duration.ofSeconds(20);
  private static final int LOADS = 3;
  private static final int MAX_RUNS = 500;
  private static final double MILLIS_PER_QUERY = 1500;
  private static final double SHORT_MILLIS = 200;

  private static final int NODES = 500_000;
  private static final int EDGES = 1_000_000;

  private record Case(String name, String text, long rows, long digest) {}

  private QueryBenchmarks() {}

  static boolean sp2bench(Path suites, Path work) throws IOException, InterruptedException {
    Path folder = suites.resolve("sp2bench");
    Path data = Processes.unpack(folder.resolve("sp2b-1m.ttl.xz"), work.resolve("data.ttl"));
    List<Server> servers = Server.all(work);
    List<Sample> loads = new ArrayList<>();
    List<Long> sizes = new ArrayList<>();
    for (Server server : servers) {
      List<Double> times = new ArrayList<>();
      while (times.size() < LOADS) {
        times.add(server.load(data));
      }
      loads.add(Sample.of(times));
      sizes.add(Math.round(Processes.megabytes(server.store)));
    }
    Report.header("ms", servers.stream().map(server -> server.name).toList());
    Report.row("load", loads);
    Report.row("store (MB)", sizes);
    List<Case> cases = cases(folder, "expected-1m.tsv");
    Map<String, Map<String, Sample>> results = compare(servers, cases);
    Report.print("%n%s", ChecksumCost.of(servers.get(0), cases.stream().map(Case::text).toList()));
    Report.chart(Processes.HOME.resolve("docs/sp2bench.svg"), results);
    return isRight(results);
  }

  /** The peers are given the triples that Quadlog derives. */
  static boolean lubm(Path suites, Path work) throws IOException, InterruptedException {
    Path folder = suites.resolve("lubm");
    List<Server> servers = Server.all(work);
    Path ours = servers.get(0).store;
    Path all = work.resolve("all.nt");
    Processes.output(
        Processes.quadlog(
            Server.HEAP,
            "load",
            ours,
            folder.resolve("lubm-10.nt.xz"),
            folder.resolve("univ-bench.owl")));
    Processes.output(Processes.quadlog(Server.HEAP, "rules", "add", ours, "owl2-rl"));
    Processes.output(
        Processes.quadlog(Server.HEAP, "dump", ours, "--inferred").redirectOutput(all.toFile()));
    for (Server peer : servers.subList(1, servers.size())) {
      peer.load(all);
    }
    Report.header("ms", servers.stream().map(server -> server.name).toList());
    return isRight(compare(servers, cases(folder, "expected-10.tsv")));
  }

  /** Both ends of an edge follow a power law. The right counts come from plain adjacency sets. */
  static boolean cycles(Path suites, Path work) throws IOException, InterruptedException {
    Random random = new Random(1);
    Int2ObjectMap<IntSet> edges = new Int2ObjectOpenHashMap<>();
    Path data = work.resolve("graph.nt");
    try (Writer out = Files.newBufferedWriter(data)) {
      for (int count = 0; count < EDGES; ) {
        int from = (int) (NODES * Math.pow(random.nextDouble(), 3));
        int to = (int) (NODES * Math.pow(random.nextDouble(), 3));
        if (from != to && edges.computeIfAbsent(from, unused -> new IntOpenHashSet()).add(to)) {
          out.write("<http://e/n" + from + "> <http://e/to> <http://e/n" + to + "> .\n");
          count++;
        }
      }
    }
    List<Server> servers = Server.all(work);
    for (Server server : servers) {
      server.load(data);
    }
    long[] counts = countCycles(edges);
    Report.header("ms", servers.stream().map(server -> server.name).toList());
    return isRight(
        compare(
            servers,
            List.of(
                count("triangles", "?a :to ?b . ?b :to ?c . ?c :to ?a", counts[0]),
                count("4-cycles", "?a :to ?b . ?b :to ?c . ?c :to ?d . ?d :to ?a", counts[1]))));
  }

  /** The closed walks of three and of four edges. */
  private static long[] countCycles(Int2ObjectMap<IntSet> forward) {
    Int2ObjectMap<IntSet> backward = new Int2ObjectOpenHashMap<>();
    forward.forEach(
        (from, targets) ->
            targets.forEach(
                to -> backward.computeIfAbsent(to, unused -> new IntOpenHashSet()).add(from)));
    long[] counts = new long[2];
    int[] walks = new int[NODES];
    for (int start : forward.keySet()) {
      twoSteps(forward, start, end -> walks[end]++);
      backward.getOrDefault(start, IntSet.of()).forEach(last -> counts[0] += walks[last]);
      twoSteps(backward, start, end -> counts[1] += walks[end]);
      twoSteps(forward, start, end -> walks[end] = 0);
    }
    return counts;
  }

  private static void twoSteps(Int2ObjectMap<IntSet> edges, int start, IntConsumer ends) {
    edges
        .getOrDefault(start, IntSet.of())
        .forEach(next -> edges.getOrDefault(next, IntSet.of()).forEach(ends));
  }

  private static Case count(String name, String pattern, long expected) {
    Digest digest = new Digest();
    digest.addLine(Long.toString(expected));
    return new Case(
        name, "PREFIX : <http://e/> SELECT (COUNT(*) AS ?n) { " + pattern + " }", 1, digest.sum());
  }

  private static List<Case> cases(Path folder, String expected) throws IOException {
    List<Case> cases = new ArrayList<>();
    for (String line : Files.readAllLines(folder.resolve(expected)).stream().skip(1).toList()) {
      String[] cells = line.split("\t", -1);
      cases.add(
          new Case(
              cells[0],
              Files.readString(folder.resolve("queries/" + cells[0] + ".rq")),
              Long.parseLong(cells[1]),
              Long.parseLong(cells[2])));
    }
    return cases;
  }

  /** Prints a row for each query, and returns the samples by server and query. */
  private static Map<String, Map<String, Sample>> compare(List<Server> servers, List<Case> cases)
      throws IOException, InterruptedException {
    Map<String, Map<String, Sample>> results = new LinkedHashMap<>();
    for (Server server : servers) {
      try (server) {
        results.put(server.name, measure(server, cases));
      }
    }
    cases.forEach(
        query ->
            Report.row(
                query.name(),
                results.values().stream().map(samples -> samples.get(query.name())).toList()));
    Map<String, Sample> ours = results.values().iterator().next();
    Report.row(
        "peer / Quadlog, geometric mean",
        results.values().stream()
            .map(peer -> String.format(Locale.ROOT, "%.1f", meanRatio(peer, ours)))
            .toList());
    return results;
  }

  /** Of the queries that neither got wrong. */
  private static double meanRatio(Map<String, Sample> peer, Map<String, Sample> ours) {
    return Sample.geometricMean(
        ours.entrySet().stream()
            .map(our -> requireNonNull(peer.get(our.getKey())).floored() / our.getValue().floored())
            .toList());
  }

  private static Map<String, Sample> measure(Server server, List<Case> cases)
      throws IOException, InterruptedException {
    Map<String, Sample> samples = new LinkedHashMap<>();
    Client client = server.start();
    for (Case query : Stream.concat(cases.stream(), cases.stream()).toList()) {
      // The first round has warmed the server up for the short queries, which then count anew.
      if (samples.containsKey(query.name())
          && !(samples.get(query.name()).median() < SHORT_MILLIS)) {
        continue;
      }
      Sample sample;
      try {
        sample = measure(client, query);
      } catch (IOException e) {
        sample = e instanceof SocketTimeoutException ? Sample.unfinished(LIMIT) : Sample.FAILED;
        // The query may still be running.
        client = server.start();
      }
      samples.put(query.name(), sample);
      System.err.println(server.name + "\t" + query.name() + "\t" + sample);
    }
    return samples;
  }

  /** The first timed run shows whether it finishes, and the next is checked. */
  private static Sample measure(Client client, Case query) throws IOException {
    List<Double> times = new ArrayList<>(List.of(time(client, query)));
    boolean ask = QueryFactory.create(query.text()).isAskType();
    if (!client
        .query(query.text(), LIMIT.multipliedBy(10), body -> Client.digest(body, ask))
        .is(query.rows(), query.digest())) {
      return Sample.WRONG;
    }
    long begin = System.nanoTime();
    if (times.get(0) < MILLIS_PER_QUERY * 4) {
      times.clear();
      while (times.size() < MAX_RUNS && Processes.millisSince(begin) < MILLIS_PER_QUERY) {
        times.add(time(client, query));
      }
    }
    return Sample.of(times);
  }

  private static double time(Client client, Case query) throws IOException {
    return client.millis(query.text(), LIMIT);
  }

  private static boolean isRight(Map<String, Map<String, Sample>> results) {
    return results.values().iterator().next().values().stream()
        .noneMatch(sample -> Double.isNaN(sample.median()));
  }
}
