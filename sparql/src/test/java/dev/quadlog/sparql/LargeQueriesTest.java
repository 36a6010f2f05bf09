package dev.quadlog.sparql;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.quadlog.common.QuadlogException;
import dev.quadlog.storage.load.RdfInput;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Queries as machines write them: answered up to the limits, and refused beyond. */
class LargeQueriesTest {
  @TempDir static Path directory;
  private static Database database;

  @BeforeAll
  static void load() throws IOException {
    String data = repeat(200, ":s :p%1$d %1$d . :n%1$d :next :n%2$d .", " ");
    Path file = Files.writeString(directory.resolve("data.ttl"), QueryGenerator.PREFIX + data);
    database = Suites.load(directory.resolve("store"), RdfInput.of(file));
  }

  @AfterAll
  static void close() {
    database.close();
  }

  static Stream<Arguments> shapes() {
    return Stream.of(
        shape("VALUES", "VALUES ?o {" + repeat(10_000, "%d", " ") + "} ?s ?p ?o", 200),
        shape("IN", "?s ?p ?o FILTER (?o IN (" + repeat(10_000, ":n%d", ",") + "))", 200),
        shape("disjunction", "?s ?p ?o FILTER (" + repeat(10_000, "?o = %d", "||") + ")", 200),
        shape("UNION", repeat(1000, "{ ?s :p%d ?o }", " UNION "), 200),
        shape("UNION of different variables", repeat(1000, "{ ?s :p%1$d ?o%1$d }", " UNION "), 200),
        shape("OPTIONAL", "?s :p0 0 " + repeat(100, "OPTIONAL { ?s :p%1$d ?o%1$d }", " "), 1),
        shape(
            "OPTIONAL of one variable",
            "?s :p0 0 " + repeat(100, "OPTIONAL { ?s :p%d ?o }", " "),
            1),
        shape(
            "nested OPTIONAL",
            "?s :p0 0 " + repeat(100, "OPTIONAL { ?s :p%1$d ?o%1$d ", "") + "}".repeat(100),
            1),
        shape("star", repeat(100, "?s :p%1$d ?o%1$d .", " "), 1),
        shape("chain", repeat(100, "?x%d :next ?x%d .", " "), 101),
        shape("joined groups", repeat(100, "{ ?x%d :next ?x%d }", " "), 101),
        shape(
            "joined unions",
            repeat(100, "{ ?x%1$d :next ?x%2$d } UNION { ?x%1$d :no ?x%2$d }", " "),
            101),
        shape(
            "NOT EXISTS",
            "?s :next ?o " + repeat(100, "FILTER NOT EXISTS { ?s :next :n%2$d }", " "),
            100),
        shape("MINUS", "?s :next ?o " + repeat(100, "MINUS { ?s :next :n%2$d }", " "), 100),
        shape("BIND", ":s :p0 ?x0 " + repeat(100, "BIND (?x%1$d + ?x%1$d AS ?x%2$d)", " "), 1),
        shape("repetition", "?s :next{100} ?o", 101));
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("shapes")
  void answers(String name, String pattern, int rows) {
    assertThat(Answers.of(database, QueryGenerator.PREFIX + "SELECT * {" + pattern + "}"))
        .hasSize(rows);
    assertThat(Answers.of(database, QueryGenerator.PREFIX + "ASK {" + pattern + "}")).hasSize(1);
  }

  @Test
  void refusesWhatIsPastTheLimits() {
    Map.of(
            "{".repeat(100_000) + "}".repeat(100_000),
            "nested more than 256 deep",
            "FILTER " + "(".repeat(100_000),
            "nested more than 256 deep",
            "FILTER (" + repeat(50_000, "%d", " * ") + ")",
            "levels of operators",
            "?s " + repeat(50_000, ":p%d", "/") + " ?o",
            "too large",
            repeat(5000, "OPTIONAL { ?s :p%d ?o }", " "),
            "levels of operators",
            repeat(5000, "?s :p%d ?o .", " "),
            "triple patterns in one group",
            repeat(30_000, "{ ?s :p%d ?o }", " UNION "),
            "operators")
        .forEach(
            (pattern, message) ->
                assertThatThrownBy(
                        () -> Answers.of(database, QueryGenerator.PREFIX + "ASK {" + pattern + "}"))
                    .isInstanceOf(QuadlogException.class)
                    .hasMessageContaining(message));
  }

  private static Arguments shape(String name, String pattern, int rows) {
    return Arguments.of(name, pattern, rows);
  }

  /** The format gets each number and the next. */
  private static String repeat(int count, String format, String separator) {
    return IntStream.range(0, count)
        .mapToObj(i -> format.formatted(i, i + 1))
        .collect(joining(separator));
  }
}
