package dev.quadlog.api;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayInputStream;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Calls that are large enough for helpers, against the same calls on one thread. */
class ThreadsTest {
  private static final Options ONE = Options.DEFAULT.withThreads(1);
  private static final Options FOUR = Options.DEFAULT.withThreads(4);
  private static final String PAIRS = "?a :p ?b . ?b :p ?c . ?c :v ?v";
  private static final String ENDLESS =
      "?a :p ?b . ?c :p ?d . ?e :p ?f FILTER (CONCAT(STR(?b), STR(?d)) > STR(?f))";

  @TempDir static Path directory;
  private static Quadlog store;

  @BeforeAll
  static void load() {
    Random random = new Random(1);
    // Equal values in several spellings tie in a sort, and doubles round by the order of their sum.
    List<String> spellings = List.of("%s", "0%s", "%s.0", "%s.1e-3", "%s.7e12");
    String data =
        IntStream.range(0, 12_000)
            .mapToObj(
                i ->
                    "<e:n%s> <e:p> <e:n%s> . <e:n%s> <e:v> %s .\n"
                        .formatted(
                            i % 3000,
                            random.nextInt(3000),
                            i,
                            spellings
                                .get(random.nextInt(spellings.size()))
                                .formatted(random.nextInt(50))))
            .collect(joining());
    store = Quadlog.openOrCreate(directory);
    store.load(
        List.of(RdfSource.of(new ByteArrayInputStream(data.getBytes(UTF_8)), "data.ttl")),
        Options.DEFAULT);
  }

  @AfterAll
  static void close() {
    store.close();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "SELECT * { " + PAIRS + " }",
        "SELECT DISTINCT ?a ?v { " + PAIRS + " }",
        "SELECT * { " + PAIRS + " } ORDER BY ?v",
        "SELECT * { " + PAIRS + " } ORDER BY DESC(?v) OFFSET 20 LIMIT 100",
        "SELECT * { " + PAIRS + " } OFFSET 30000 LIMIT 100",
        "SELECT DISTINCT ?b { " + PAIRS + " } ORDER BY ?v",
        "SELECT (SUM(?v) AS ?s) (AVG(?v) AS ?m) (MIN(?v) AS ?l) (SAMPLE(?c) AS ?x) { "
            + PAIRS
            + " }",
        "SELECT ?b (SUM(?v) AS ?s) (MAX(?v) AS ?h) (COUNT(DISTINCT ?v) AS ?n) { "
            + PAIRS
            + " } GROUP BY ?b",
        "SELECT ?a (GROUP_CONCAT(?v) AS ?all) { " + PAIRS + " } GROUP BY ?a",
        "SELECT ?x (COUNT(*) AS ?n) { " + PAIRS + " } GROUP BY (CONCAT(STR(?b), STR(?v)) AS ?x)",
        "SELECT (COUNT(*) AS ?n) { ?a :v 7 ; :p+ ?b FILTER NOT EXISTS { ?b :p ?a } }"
      })
  void answersDoNotDependOnTheThreads(String text) {
    List<String> expected = rows(text, ONE);
    assertThat(expected).isNotEmpty();
    for (Options options : List.of(FOUR, FOUR.withMemoryLimit(4 << 20).withDiskLimit(1 << 30))) {
      assertThat(rows(text, options).equals(expected)).as("the same rows").isTrue();
    }
  }

  @Test
  void onlyALargeQueryGetsHelpers() {
    Map<Long, Long> before = helperTimes();
    assertThat(rows("SELECT * { :n1 :p ?b . ?b :p ?c . ?c :v ?v } ORDER BY ?v", FOUR)).isNotEmpty();
    assertThat(rows("SELECT * { " + PAIRS + " }", ONE)).isNotEmpty();
    assertThat(before).containsAllEntriesOf(helperTimes());

    assertThat(rows("SELECT * { " + PAIRS + " } ORDER BY ?v", FOUR)).isNotEmpty();
    assertThat(helperTimes().entrySet())
        .isNotEmpty()
        .anyMatch(time -> !before.entrySet().contains(time));
  }

  @Test
  void closingResultsEarlyStopsTheHelpers() {
    for (int read : List.of(1, 10_000, 100_000)) {
      try (Results results = store.query(query("SELECT * { " + ENDLESS + " }"), FOUR)) {
        assertThat(results.stream().limit(read).count()).isEqualTo(read);
      }
      assertNoHelperAtWork();
    }
  }

  @Test
  void theFirstFailureStopsAllThreadsAndIsReported() {
    assertThatThrownBy(
            () ->
                rows(
                    "SELECT (MAX(?f) AS ?m) (MIN(?d) AS ?l) { " + ENDLESS + " }",
                    FOUR.withTimeout(Duration.ofMillis(300))))
        .hasMessageContaining("timed out after 300 ms");
    assertNoHelperAtWork();
    assertThatThrownBy(
            () ->
                rows(
                    "SELECT * { ?a :p ?b . ?c :p ?d } ORDER BY ?d",
                    FOUR.withMemoryLimit(8 << 20).withDiskLimit(0)))
        .hasMessageContaining("8 MiB of memory");
    assertNoHelperAtWork();
  }

  private static void assertNoHelperAtWork() {
    Thread.getAllStackTraces()
        .forEach(
            (thread, frames) -> {
              if (isHelper(thread)) {
                assertThat(frames)
                    .noneMatch(frame -> frame.getClassName().startsWith("dev.quadlog.datalog"));
              }
            });
  }

  /** The processor time of each helper, once all of them are asleep. */
  private static Map<Long, Long> helperTimes() {
    ThreadMXBean threads = ManagementFactory.getThreadMXBean();
    Map<Long, Long> times = new HashMap<>();
    for (Thread thread : Thread.getAllStackTraces().keySet()) {
      if (isHelper(thread)) {
        while (thread.getState() == Thread.State.RUNNABLE) {
          Thread.yield();
        }
        // In milliseconds, since falling asleep takes some time too.
        times.put(thread.getId(), threads.getThreadCpuTime(thread.getId()) / 1_000_000);
      }
    }
    times.values().removeIf(time -> time <= 0);
    return times;
  }

  private static boolean isHelper(Thread thread) {
    return thread.getName().equals("quadlog-helper");
  }

  private static SparqlQuery query(String text) {
    return SparqlQuery.parse("PREFIX : <e:> " + text);
  }

  /** In the order of the answer if the query asks for one, and otherwise sorted. */
  private static List<String> rows(String text, Options options) {
    try (Results results = store.query(query(text), options)) {
      Stream<String> rows = results.stream().map(row -> row.values().toString());
      return (text.contains("ORDER BY") ? rows : rows.sorted()).toList();
    }
  }
}
