package dev.quadlog.sparql;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.quadlog.common.Cancellation;
import dev.quadlog.common.Parallelism;
import dev.quadlog.common.Scratch;
import dev.quadlog.common.SourceText;
import dev.quadlog.datalog.Rows;
import dev.quadlog.datalog.Settings;
import dev.quadlog.datalog.ast.Program;
import dev.quadlog.datalog.ast.Script;
import dev.quadlog.datalog.optimise.Rewrite;
import dev.quadlog.storage.load.RdfInput;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.jena.query.QueryFactory;
import org.apache.jena.riot.RDFParser;
import org.apache.jena.sparql.core.DatasetGraph;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The operators for counts and for cycles, against Jena, which joins. */
class GraphPatternsTest {
  private static final String PREFIX = "PREFIX : <http://e/> ";

  @TempDir Path directory;

  @Test
  void randomPatternsAgreeWithJena() throws IOException {
    Random random = new Random(1);
    StringBuilder data = new StringBuilder();
    for (int i = 0; i < 60; i++) {
      data.append(
          ":n%d :p%d :n%d .\n"
              .formatted(random.nextInt(1 + random.nextInt(12)), i % 2, random.nextInt(12)));
    }
    Path file = Files.writeString(directory.resolve("data.ttl"), PREFIX + data);
    DatasetGraph dataset = RDFParser.source(file).toDatasetGraph();
    int trees = 0;
    int cycles = 0;
    int listed = 0;
    try (Database database = Suites.load(directory.resolve("store"), RdfInput.of(file))) {
      for (int i = 0; i < Integer.getInteger("quadlog.cases", 250); i++) {
        String query = query(random);
        assertThat(Answers.sorted(Answers.of(database, query)))
            .as(query)
            .isEqualTo(Answers.sorted(JenaTwin.answer(QueryFactory.create(query), dataset)));
        String plan = Answers.plan(database, query);
        cycles += plan.contains("count around a cycle") ? 1 : 0;
        listed += plan.contains("cycle through") ? 1 : 0;
        trees += plan.contains("count up a tree") ? 1 : 0;
      }
    }
    assertThat(trees).isGreaterThan(3);
    assertThat(cycles).isGreaterThan(10);
    assertThat(listed).isGreaterThan(10);
  }

  /** A path, perhaps closed, and further atoms anywhere. */
  private static String query(Random random) {
    int length = 1 + random.nextInt(5);
    boolean closed = random.nextInt(3) > 0;
    StringBuilder body = new StringBuilder();
    for (int i = 0; i < length; i++) {
      body.append(link(random, "?v" + i, "?v" + (closed ? (i + 1) % length : i + 1)));
    }
    for (int i = random.nextInt(3); i > 0; i--) {
      String known = "?v" + random.nextInt(length);
      String other = "?v" + random.nextInt(length + 3);
      body.append(
          switch (random.nextInt(8)) {
            case 0 -> link(random, known, ":n" + random.nextInt(3));
            case 1 -> "FILTER (%s != :n1) ".formatted(known);
            case 2 -> "FILTER (%s != %s) ".formatted(known, other);
            case 3 -> "%s ?any %s . ".formatted(known, other);
            case 4 -> link(random, "?v7", other);
            default -> link(random, known, other);
          });
    }
    if (random.nextInt(3) == 0) {
      return PREFIX
          + "SELECT %s { %s }"
              .formatted(List.of("*", "DISTINCT *", "DISTINCT ?v0").get(random.nextInt(3)), body);
    }
    String key = random.nextBoolean() ? "" : "?v" + random.nextInt(length + 1);
    String counted = List.of("*", "*", "*", "?v0", "?v6", "DISTINCT ?v0").get(random.nextInt(6));
    return PREFIX
        + "SELECT %s (COUNT(%s) AS ?n) { %s } %s"
            .formatted(key, counted, body, key.isEmpty() ? "" : "GROUP BY " + key);
  }

  private static String link(Random random, String one, String other) {
    return "%s %s:p%d %s . "
        .formatted(one, random.nextBoolean() ? "" : "^", random.nextInt(2), other);
  }

  @Test
  void countsAreExactUpToALongAndThenAnError() throws IOException {
    try (Database database = star(1000)) {
      assertThat(Answers.of(database, arms(6, ""))).containsExactly("1000000000000000000");
      assertThatThrownBy(() -> Answers.of(database, arms(7, "")))
          .hasMessageContaining("a count reaches the limit");
      assertThat(Answers.of(database, arms(7, "?s :p ?last FILTER (?last < 0)")))
          .containsExactly("0");
    }
  }

  @Test
  void theJoinsRunIfTheAtomsDoNotFitTheMemory() throws IOException {
    try (Database database = star(1000)) {
      Program program = PreparedQuery.of(SourceText.of("query", arms(2, ""))).program();
      database.evaluate(
          Script.of(program),
          new Settings(
              new Cancellation(),
              60_000,
              new Scratch(0),
              Rewrite.all(),
              true,
              Parallelism.allCores()),
          evaluation -> {
            Rows rows = evaluation.rows(evaluation.outputs().get(0));
            assertThat(rows.next()).isTrue();
            assertThat(rows.get(0).getLiteralLexicalForm()).isEqualTo("1000000");
          });
    }
  }

  @Test
  void aCycleIsRightWithoutTheMemoryForItsEdges() throws IOException {
    try (Database database = clique(12)) {
      String query = PREFIX + "SELECT * { ?a :p ?b . ?b :p ?c . ?c :p ?d . ?d :p ?a }";
      assertThat(Answers.plan(database, query)).contains("cycle through");
      Program program = PreparedQuery.of(SourceText.of("query", query)).program();
      for (long memory : new long[] {30_000, 60_000_000}) {
        database.evaluate(
            Script.of(program),
            new Settings(
                new Cancellation(),
                memory,
                new Scratch(0),
                Rewrite.all(),
                true,
                Parallelism.allCores()),
            evaluation -> {
              Rows rows = evaluation.rows(evaluation.outputs().get(0));
              int count = 0;
              while (rows.next()) {
                count++;
              }
              assertThat(count).isEqualTo(12 * 12 * 12 * 12);
            });
      }
    }
  }

  @Test
  void neitherAConditionNorAProjectionSplitsTheIntersectionOfATriangle() throws IOException {
    try (Database database = clique(12)) {
      String triangle =
          "{ ?a :p ?b . ?b :p ?c . ?c :p ?a FILTER (STR(?a) < STR(?b) && STR(?b) < STR(?c)) }";
      assertThat(Answers.of(database, PREFIX + "SELECT * " + triangle)).hasSize(12 * 11 * 10 / 6);
      assertThat(Answers.of(database, PREFIX + "SELECT DISTINCT ?a " + triangle)).hasSize(10);
      assertThat(Answers.plan(database, PREFIX + "SELECT * " + triangle)).contains("intersect");
      assertThat(
              Answers.plan(
                  database, PREFIX + "SELECT DISTINCT ?a { ?a :p ?b . ?b :p ?c . ?c :p ?a }"))
          .contains("intersect");
    }
  }

  private Database clique(int size) throws IOException {
    return load(
        IntStream.range(0, size * size)
            .mapToObj(i -> ":n%d :p :n%d .".formatted(i / size, i % size)));
  }

  private Database star(int size) throws IOException {
    return load(IntStream.range(0, size).mapToObj(i -> ":s :p " + i + " ."));
  }

  private Database load(Stream<String> triples) throws IOException {
    String data = triples.collect(Collectors.joining("\n"));
    return Suites.load(
        directory.resolve("store"),
        RdfInput.of(Files.writeString(directory.resolve("data.ttl"), PREFIX + data)));
  }

  private static String arms(int count, String more) {
    String body =
        IntStream.range(0, count)
            .mapToObj(i -> "?s :p ?o" + i + " . ")
            .collect(Collectors.joining());
    return PREFIX + "SELECT (COUNT(*) AS ?n) { " + body + more + " }";
  }
}
