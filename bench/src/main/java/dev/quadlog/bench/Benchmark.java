package dev.quadlog.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.commons.io.file.PathUtils;
import org.tukaani.xz.XZInputStream;

/** Runs the workers one after the other, and prints their figures as Markdown. */
public final class Benchmark {
  private static final int SP2BENCH_TIMEOUT = 30;
  private static final int GMARK_TIMEOUT = 60;
  private static final int LOADS = 3;

  private final Path suites;
  private final Path work;
  private boolean wrong;

  private Benchmark(Path suites, Path work) {
    this.suites = suites;
    this.work = work;
  }

  public static void main(String[] arguments) throws IOException, InterruptedException {
    String suite = arguments.length == 2 ? arguments[1] : "sp2bench";
    if (arguments.length == 0
        || !List.of("sp2bench", "gmark", "rules").contains(suite)
        || !Files.isDirectory(Path.of(arguments[0], suite.equals("rules") ? "lubm" : suite))) {
      System.err.println(
          "usage: bench/run SUITES [sp2bench|gmark|rules], where SUITES has the public data");
      System.exit(2);
    }
    Benchmark benchmark =
        new Benchmark(Path.of(arguments[0]), Files.createTempDirectory("quadlog-bench"));
    try {
      if (suite.equals("rules")) {
        benchmark.wrong = !new RulesBenchmark(benchmark.suites, benchmark.work).run();
      } else if (suite.equals("gmark")) {
        benchmark.gmark();
      } else {
        benchmark.sp2bench();
      }
    } finally {
      PathUtils.deleteDirectory(benchmark.work);
    }
    System.exit(benchmark.wrong ? 1 : 0);
  }

  private void sp2bench() throws IOException, InterruptedException {
    Path folder = suites.resolve("sp2bench");
    Path data = work.resolve("data.ttl");
    try (InputStream in =
        new XZInputStream(Files.newInputStream(folder.resolve("sp2b-1m.ttl.xz")))) {
      Files.copy(in, data);
    }
    print("| | Quadlog | Jena TDB2 | TDB2 / Quadlog |%n|---|--:|--:|--:|");
    double ourLoad = load("quadlog", data);
    double peerLoad = Math.min(load("tdb2", data), load("tdb2-parallel", data));
    print("| load (s) | %.1f | %.1f | %.1f |", ourLoad / 1000, peerLoad / 1000, peerLoad / ourLoad);
    double ourSize = mebibytes("quadlog");
    double peerSize = mebibytes("tdb2");
    print("| store (MiB) | %.0f | %.0f | %.1f |", ourSize, peerSize, peerSize / ourSize);

    Object[] task = {
      "query", folder.resolve("queries"), folder.resolve("expected-1m.tsv"), SP2BENCH_TIMEOUT
    };
    Map<String, String> ours = run("quadlog", "-Xmx1g", task);
    Map<String, String> peers = run("tdb2", "-Xmx4g", task);
    List<Double> ratios = new ArrayList<>();
    ours.forEach(
        (query, our) -> {
          String peer = peers.getOrDefault(query, Worker.WRONG);
          double ratio = millis(peer) / millis(our);
          ratios.add(ratio);
          print(
              "| %s (ms) | %s | %s | %s%s |",
              query,
              cell(our),
              cell(peer),
              peer.equals(Worker.UNFINISHED) ? "over " : "",
              String.format(Locale.ROOT, ratio < 0.1 ? "%.2f" : "%,.1f", ratio));
        });
    print(
        "| queries, geometric mean | | | %.1f |",
        Math.exp(ratios.stream().mapToDouble(Math::log).average().orElseThrow()));
    wrong = ours.containsValue(Worker.WRONG);
  }

  private void gmark() throws IOException, InterruptedException {
    Path folder = suites.resolve("gmark");
    print(
        "| graph | right | wrong | unfinished | median (ms) | slowest (ms)"
            + " |%n|---|--:|--:|--:|--:|--:|");
    for (String graph : List.of("social", "test")) {
      load("quadlog", folder.resolve(graph + ".nt.gz"));
      Collection<String> results =
          run(
                  "quadlog",
                  "-Xmx4g",
                  "query",
                  folder.resolve(graph),
                  folder.resolve("expected-" + graph + ".tsv"),
                  GMARK_TIMEOUT)
              .values();
      double[] times =
          results.stream()
              .filter(Benchmark::isTime)
              .mapToDouble(Double::parseDouble)
              .sorted()
              .toArray();
      print(
          "| %s | %d | %d | %d | %,.0f | %,.0f |",
          graph,
          times.length,
          Collections.frequency(results, Worker.WRONG),
          Collections.frequency(results, Worker.UNFINISHED),
          times[times.length / 2],
          times[times.length - 1]);
      wrong |= results.contains(Worker.WRONG);
    }
  }

  /** The median time of some loads, each into a new store by a new process. */
  private double load(String engine, Path data) throws IOException, InterruptedException {
    double[] times = new double[LOADS];
    for (int i = 0; i < LOADS; i++) {
      if (Files.exists(work.resolve(engine))) {
        PathUtils.deleteDirectory(work.resolve(engine));
      }
      String heap = engine.equals("quadlog") ? "-Xmx1g" : "-Xmx4g";
      times[i] = Double.parseDouble(run(engine, heap, "load", data).getOrDefault("load", ""));
    }
    Arrays.sort(times);
    return times[LOADS / 2];
  }

  /** The blocks in use, since TDB2's files are sparse. */
  private double mebibytes(String engine) throws IOException {
    Process du = new ProcessBuilder("du", "-sk", work.resolve(engine).toString()).start();
    return Double.parseDouble(
            new String(du.getInputStream().readAllBytes(), UTF_8).split("\\s", -1)[0])
        / 1024;
  }

  private Map<String, String> run(String engine, String heap, Object... task)
      throws IOException, InterruptedException {
    return fork(
        Worker.class,
        heap,
        Stream.concat(Stream.of(engine, work.resolve(engine)), Stream.of(task)).toArray());
  }

  /** Runs a worker in a JVM of its own, and returns its results by name. */
  static Map<String, String> fork(Class<?> main, String heap, Object... task)
      throws IOException, InterruptedException {
    String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
    List<String> command =
        new ArrayList<>(
            List.of(
                java,
                heap,
                "-XX:+UseParallelGC",
                "-cp",
                System.getProperty("java.class.path"),
                main.getName()));
    Arrays.stream(task).map(Object::toString).forEach(command::add);
    Process worker =
        new ProcessBuilder(command).redirectError(ProcessBuilder.Redirect.INHERIT).start();
    Map<String, String> results = new LinkedHashMap<>();
    try (BufferedReader lines = worker.inputReader(UTF_8)) {
      for (String line = lines.readLine(); line != null; line = lines.readLine()) {
        System.err.println(task[0] + "\t" + line);
        String[] cells = line.split("\t", -1);
        results.put(cells[0], cells[1]);
      }
    }
    if (worker.waitFor() != 0) {
      throw new IOException("the worker for " + task[0] + " failed");
    }
    return results;
  }

  private static boolean isTime(String result) {
    return !result.equals(Worker.WRONG) && !result.equals(Worker.UNFINISHED);
  }

  /** An unfinished query counts as its timeout, and a wrong answer spoils every figure it is in. */
  private static double millis(String result) {
    if (isTime(result)) {
      return Double.parseDouble(result);
    }
    return result.equals(Worker.UNFINISHED) ? SP2BENCH_TIMEOUT * 1000.0 : Double.NaN;
  }

  private static String cell(String result) {
    return isTime(result)
        ? String.format(Locale.ROOT, millis(result) < 10 ? "%.2f" : "%,.0f", millis(result))
        : result;
  }

  @SuppressWarnings("AnnotateFormatMethod") // The annotation is not on the class path.
  static void print(String format, Object... arguments) {
    System.out.println(String.format(Locale.ROOT, format, arguments));
  }
}
