package dev.quadlog.bench;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.commons.io.file.PathUtils;
import org.apache.jena.sys.JenaSystem;

/** Runs the parts that are named, or all, and prints their figures as Markdown. */
public final class Benchmark {
  /** One table or a few. It says whether Quadlog's answers were right. */
  private interface Part {
    boolean run(Path suites, Path work) throws IOException, InterruptedException;
  }

  private Benchmark() {}

  public static void main(String[] arguments) throws IOException, InterruptedException {
    Map<String, Part> parts = new LinkedHashMap<>();
    parts.put("sp2bench", QueryBenchmarks::sp2bench);
    parts.put("shop", GeneratedSuites::shop);
    parts.put("sparqloscope", GeneratedSuites::sparqloscope);
    parts.put("ranges", (suites, work) -> Processes.succeeds(RangeBenchmark.class, work));
    parts.put("lubm", QueryBenchmarks::lubm);
    parts.put("cycles", QueryBenchmarks::cycles);
    parts.put("gmark", PathBenchmark::run);
    parts.put("rules", (suites, work) -> new RulesBenchmark(suites, work).run());
    parts.put("programs", ProgramBenchmark::run);
    parts.put("threads", (suites, work) -> Processes.succeeds(ThreadBenchmark.class, work));
    parts.put("joins", (suites, work) -> Processes.succeeds(JoinBenchmark.class, work));
    parts.put("server", (suites, work) -> ServerBenchmark.run(work));
    parts.put("start", ProcessBenchmarks::start);
    parts.put("scale", (suites, work) -> ProcessBenchmarks.scale(work));
    List<String> chosen =
        arguments.length > 1
            ? List.of(arguments).subList(1, arguments.length)
            : List.copyOf(parts.keySet());
    if (arguments.length == 0
        || !Files.isDirectory(Path.of(arguments[0], "sp2bench"))
        || !parts.keySet().containsAll(chosen)) {
      System.err.println(
          "usage: bench/run SUITES ["
              + String.join("|", parts.keySet())
              + "]..., where SUITES has the public data");
      System.exit(2);
    }
    System.setProperty("http.maxConnections", "64");
    JenaSystem.init();
    Runtime.getRuntime()
        .addShutdownHook(
            new Thread(
                () ->
                    ProcessHandle.current().descendants().forEach(ProcessHandle::destroyForcibly)));
    boolean right = true;
    for (String name : chosen) {
      Path work = Files.createTempDirectory("quadlog-bench");
      try {
        Report.print("%n## %s%n", name);
        right &= requireNonNull(parts.get(name)).run(Path.of(arguments[0]).toAbsolutePath(), work);
      } finally {
        PathUtils.deleteDirectory(work);
      }
    }
    System.exit(right ? 0 : 1);
  }
}
