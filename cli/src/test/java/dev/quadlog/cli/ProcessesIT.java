package dev.quadlog.cli;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Limits, signals, and processes that share a store. */
class ProcessesIT {
  private static final String COUNT = "SELECT (COUNT(*) AS ?n) { ?s ?p ?o }";
  private static final String PRODUCT =
      IntStream.range(0, 9)
          .mapToObj(i -> "?s%d ?p%<d ?o%<d .".formatted(i))
          .collect(joining(" ", "{", "}"));

  @TempDir Path directory;
  private Shell shell;

  @BeforeEach
  void load() throws Exception {
    shell = Shell.in(directory);
    shell.out("load", "db", "data/rivers.ttl");
  }

  @Test
  void timeoutStopsJoinsAndSlowPatterns() throws Exception {
    // Each filter needs every branch, so that no count of the product can be multiplied out.
    String all = IntStream.range(0, 9).mapToObj(i -> "STR(?o" + i + ")").collect(joining(","));
    String text = "CONCAT('" + "a".repeat(20) + "', " + all + ")";
    for (String filter : List.of("CONTAINS(%s, 'ab!')", "REGEX(%s, '^(a+)+\\\\1b!')")) {
      String query =
          "SELECT (COUNT(*) AS ?n) { " + PRODUCT + " FILTER " + filter.formatted(text) + " }";
      assertThat(shell.run("query", "db", query, "--timeout", "1s"))
          .isEqualTo(new Shell.Result(1, "", "quadlog: timed out after 1 s\n"));
    }
  }

  @Test
  void productsAreCountedAndRunawayPatternsEnd() throws Exception {
    assertThat(shell.out("query", "db", "SELECT (COUNT(*) AS ?n) " + PRODUCT))
        .isEqualTo("?n\n327381934393961\n");
    String pattern = "ASK { FILTER REGEX('" + "a".repeat(60) + "', '(.*a){30}b') }";
    assertThat(shell.out("query", "db", pattern)).contains("false");
  }

  @Test
  void signalStopsAQuery() throws Exception {
    Shell.Job job = shell.start("query", "db", "SELECT ?s0 " + PRODUCT);
    while (Files.size(job.out()) == 0 && job.process().isAlive()) {
      Thread.sleep(20);
    }
    job.process().toHandle().destroy();
    assertThat(job.await().err()).isEqualTo("quadlog: interrupted\n");
  }

  @Test
  void queryPastItsMemoryAndDiskFailsWithAMessage() throws Exception {
    Shell.Result result =
        shell
            .with("JAVA_OPTS", "-Xmx128m")
            .run("query", "db", "SELECT * " + PRODUCT + " ORDER BY ?o1");
    assertThat(result.status()).isEqualTo(1);
    assertThat(result.err()).contains("MiB on disk").hasLineCount(1);
  }

  @Test
  void readersSeeTheLastCommitWhileALoadRunsOrIsKilled() throws Exception {
    // More than the pipe and the parser can hold, so the load has begun once this is written.
    String triples =
        IntStream.range(0, 50_000)
            .mapToObj(i -> "<e:s> <e:p> <e:" + i + "> .\n")
            .collect(joining());
    Shell.Job killed = shell.start("load", "db", "-", "--format", "nt").type(triples);
    assertThat(shell.out("query", "db", COUNT)).isEqualTo("?n\n41\n");
    Shell.Job waiting =
        shell.start("load", "db", "-", "--format", "nt").type("<e:a> <e:b> <e:c> .");
    killed.process().destroyForcibly().waitFor();
    assertThat(waiting.await().status()).isZero();
    assertThat(shell.out("query", "db", COUNT)).isEqualTo("?n\n42\n");
  }

  @Test
  void loadsMoreThanItsHeapCanHold() throws Exception {
    try (Writer out = Files.newBufferedWriter(directory.resolve("big.nt"))) {
      for (int i = 0; i < 400_000; i++) {
        out.write("_:b" + i % 100_000 + " <e:p> \"" + i + "x".repeat(250) + "\" .\n");
      }
    }
    shell.with("JAVA_OPTS", "-Xmx64m").out("load", "db", "big.nt");
    assertThat(
            shell.out(
                "query",
                "db",
                "SELECT (COUNT(DISTINCT ?s) AS ?n) (COUNT(?o) AS ?m) { ?s <e:p> ?o }"))
        .isEqualTo("?n\t?m\n100000\t400000\n");
  }

  @Test
  void launcherBuildsOnlyWhenStaleAndKeepsQuietOnStandardOutput() throws Exception {
    Path maven = Files.createDirectory(directory.resolve("bin")).resolve("mvn");
    Files.writeString(maven, "#!/bin/sh\necho noise\necho built >> builds\n");
    assertThat(maven.toFile().setExecutable(true)).isTrue();
    Shell building = shell.with("PATH", maven.getParent() + ":" + System.getenv("PATH"));
    Path home = directory.resolve("my tools");
    Files.createFile(home.resolve("sparql/src/main/New.java"));
    assertThat(building.out("query", "db", "ASK {}")).isEqualTo("true\n");
    assertThat(building.out("query", "db", "ASK {}")).isEqualTo("true\n");
    assertThat(home.resolve("builds")).hasContent("built");
  }
}
