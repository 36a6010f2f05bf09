package dev.quadlog.api;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import it.unimi.dsi.fastutil.HashCommon;
import java.io.ByteArrayInputStream;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Queries whose tables are many times their memory, against the same queries with plenty. */
class SpillTest {
  private static final Options TIGHT =
      Options.DEFAULT.withMemoryLimit(1 << 20).withDiskLimit(1 << 30);
  private static final String PAIRS = "?a :p ?b . ?b :p ?c . ?c :p ?d";

  private static final String COMPUTED = "CONCAT(STR(?d), 'é', STR(?a))";

  @TempDir static Path directory;
  private static Quadlog store;

  @BeforeAll
  static void load() {
    Random random = new Random(1);
    String data =
        IntStream.range(0, 6000)
            .mapToObj(
                i ->
                    "<e:n%s> <e:p> <e:n%s> ; <e:v> %s .\n"
                        .formatted(i % 1000, random.nextInt(1000), random.nextInt(3)))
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
        "SELECT * { " + PAIRS + " } ORDER BY DESC(?d) ?b ?a ?c",
        "SELECT * { " + PAIRS + " } ORDER BY ?c ?d DESC(?a) ?b LIMIT 50000",
        "SELECT DISTINCT ?a ?d { " + PAIRS + " }",
        "SELECT ?a ?d (COUNT(*) AS ?n) (COUNT(DISTINCT ?b) AS ?m) (MIN(?c) AS ?least) { "
            + PAIRS
            + " } GROUP BY ?a ?d",
        "SELECT * { ?a :v ?v { SELECT ?a ?d { " + PAIRS + " } LIMIT 1000000 } }",
        "SELECT (COUNT(*) AS ?n) { ?a :p+ ?b FILTER (?a != ?b) }",
        "SELECT (" + COMPUTED + " AS ?x) { " + PAIRS + " }",
        "SELECT DISTINCT ?x { " + PAIRS + " BIND (" + COMPUTED + " AS ?x) }",
        "SELECT ?x (COUNT(*) AS ?n) { " + PAIRS + " } GROUP BY (" + COMPUTED + " AS ?x)",
        "SELECT ?a ?d { " + PAIRS + " } ORDER BY " + COMPUTED,
        "SELECT ?a (STRLEN(GROUP_CONCAT(?d)) AS ?n) { " + PAIRS + " } GROUP BY ?a"
      })
  void givesTheSameRows(String text) {
    SparqlQuery query = SparqlQuery.parse("PREFIX : <e:> " + text);
    boolean ordered = text.contains("ORDER");
    assertThat(digest(query, TIGHT, ordered)).isEqualTo(digest(query, Options.DEFAULT, ordered));
    assertThatThrownBy(() -> digest(query, TIGHT.withDiskLimit(0), ordered))
        .hasMessageContaining("MiB of memory");
  }

  @Test
  void sortsLongKeysInShorterRuns() {
    SparqlQuery query =
        SparqlQuery.parse(
            "SELECT ?a ?b { ?a <e:p> ?b . ?b <e:p> ?c } ORDER BY CONCAT('%s', STR(?b), STR(?a), STR(?c))"
                .formatted("x".repeat(1000)));
    assertThat(digest(query, TIGHT.withMemoryLimit(16 << 20), true))
        .isEqualTo(digest(query, Options.DEFAULT, true));
  }

  @Test
  void groupsInManyRoundsWriteEachRowOnlyAFewTimes() {
    SparqlQuery query =
        SparqlQuery.parse(
            "PREFIX : <e:> SELECT ?a ?d (MAX(?b) AS ?m) { " + PAIRS + " } GROUP BY ?a ?d");
    assertThat(digest(query, TIGHT.withDiskLimit(40 << 20), false))
        .isEqualTo(digest(query, Options.DEFAULT, false));
  }

  @Test
  void diskHasALimitToo() {
    assertThatThrownBy(
            () ->
                digest(
                    SparqlQuery.parse("PREFIX : <e:> SELECT * { " + PAIRS + " } ORDER BY ?d"),
                    TIGHT.withDiskLimit(1 << 20),
                    true))
        .hasMessageContaining("1 MiB on disk");
  }

  private static long digest(SparqlQuery query, Options options, boolean ordered) {
    return store.query(query, options).stream()
        .mapToLong(row -> HashCommon.mix((long) row.values().toString().hashCode()))
        .reduce(0, (sum, row) -> (ordered ? 31 : 1) * sum + row);
  }
}
