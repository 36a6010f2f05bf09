package dev.quadlog.sparql;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.quadlog.storage.load.RdfInput;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.apache.jena.riot.RDFParser;
import org.apache.jena.sparql.core.DatasetGraph;
import org.apache.jena.sparql.exec.QueryExec;
import org.apache.jena.sparql.exec.RowSet;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Aggregates over rows with weights, in sorted groups and from statistics must give Jena's answers.
 */
class WeighedRowsTest {
  private static final String PREFIX = "PREFIX : <http://e/> ";
  private static final int NODES = 700;

  @TempDir Path directory;
  private final Random random = new Random(Long.getLong("quadlog.seed", 1));

  @Test
  void agreeWithJena() throws IOException {
    StringBuilder data =
        new StringBuilder(PREFIX + ":n0 :few :n1, :n2 . :n1 :few :n2 . :n5 :few :n1 .");
    for (int i = 0; i < 1500; i++) {
      data.append(
          " :n%s :p :n%s . :n%s :q :n%s . :n%s :v %s%s ."
              .formatted(
                  random.nextInt(NODES),
                  random.nextInt(NODES),
                  random.nextInt(NODES / 2),
                  random.nextInt(NODES),
                  random.nextInt(NODES),
                  random.nextInt(4),
                  pick("", ".25")));
    }
    Path file = Files.writeString(directory.resolve("data.ttl"), data);
    DatasetGraph dataset = RDFParser.source(file).toDatasetGraph();
    Set<String> ways = new TreeSet<>();
    List<String> expectedWays =
        List.of("counting", "group in order", "multiply by", "from statistics");
    try (Database database = Suites.load(directory.resolve("store"), RdfInput.of(file))) {
      for (int i = 0; i < Integer.getInteger("quadlog.cases", 80); i++) {
        String query = PREFIX + query();
        try (QueryExec jena = QueryExec.dataset(dataset).query(query).build()) {
          RowSet rows = jena.select();
          List<String> expected =
              rows.stream()
                  .map(row -> Answers.line(rows.getResultVars().stream().map(row::get)))
                  .toList();
          assertThat(Answers.sorted(Answers.of(database, query)))
              .as(query)
              .isEqualTo(Answers.sorted(expected));
        }
        expectedWays.stream().filter(Answers.plan(database, query)::contains).forEach(ways::add);
      }
    }
    assertThat(ways).containsAll(expectedWays);
  }

  @Test
  void countsOfIndependentBranchesAreProducts() throws IOException {
    String data =
        IntStream.range(0, 30_000)
            .mapToObj(i -> ":n%s :p :m%s ; :q %s .".formatted(i, i % 100, i))
            .collect(joining("\n", PREFIX, ""));
    try (Database database =
        Suites.load(
            directory.resolve("store"),
            RdfInput.of(Files.writeString(directory.resolve("data.ttl"), data)))) {
      Function<String, List<String>> count =
          rest -> Answers.of(database, PREFIX + "SELECT (COUNT(" + rest);
      assertThat(count.apply("*) AS ?n) { ?a :p ?b ; :q ?c . ?d :p ?e ; :q ?f . ?g :q ?h }"))
          .containsExactly("27000000000000");
      assertThat(count.apply("DISTINCT *) AS ?n) { ?a :p ?b . ?c :q ?d . ?e :q ?f }"))
          .containsExactly("27000000000000");
      assertThat(
              count.apply(
                  "*) AS ?n) { SELECT DISTINCT ?b ?d ?e { ?a :p ?b . ?c :q ?d . ?e :q ?f } }"))
          .containsExactly("90000000000");
      assertThatThrownBy(
              () ->
                  count.apply("*) AS ?n) { [] :q [] . [] :q [] . [] :q [] . [] :q [] . [] :q [] }"))
          .hasMessageContaining("a count reaches the limit");
    }
  }

  private String query() {
    if (random.nextInt(10) == 0) {
      return "SELECT (COUNT(DISTINCT %s) AS ?n) { ?a %s ?b }"
          .formatted(pick("?a", "?b"), pick(":p", "?p", ":none"));
    }
    String pattern = pick("?a :v ?x . ", "?a :v ?x FILTER (?x > 1) ") + part() + pick("", part());
    String key = pick("", "", "?a", "?x", "?a ?x");
    String aggregate =
        pick(
            "COUNT(*)",
            "COUNT(*)",
            "COUNT(?b)",
            "COUNT(DISTINCT ?b)",
            "COUNT(DISTINCT *)",
            "SUM(?x)",
            "AVG(?x)",
            "SUM(?x * 2e0)",
            "SUM(DISTINCT ?x)",
            "MAX(?x)");
    if (random.nextInt(8) == 0) {
      return "SELECT (COUNT(*) AS ?n) { SELECT DISTINCT ?x %s { %s } }"
          .formatted(pick("?a ?b", "?b ?e", "?a ?c"), pattern);
    }
    return "SELECT %s (%s + 0 AS ?n) %s { %s } %s"
        .formatted(
            key,
            aggregate,
            pick("", "(COUNT(*) AS ?m)"),
            pattern,
            key.isEmpty() ? "" : "GROUP BY " + key);
  }

  private String part() {
    Supplier<String> triple =
        () ->
            pick(
                    "?a :p ?b",
                    "?a :q ?c",
                    "?d :q ?a",
                    "?a :few ?b",
                    "?a ?p ?f",
                    "?a :p ?b . ?b :q ?c")
                + " . ";
    return switch (random.nextInt(8)) {
      case 0 -> "OPTIONAL { " + triple.get() + "} ";
      // Jena's main engine gets MINUS wrong if it shares a variable that may be unbound.
      case 1 -> "MINUS { " + triple.get().replaceAll("\\?[b-z]", "$0m") + "} ";
      case 2 -> "FILTER " + pick("", "NOT ") + "EXISTS { " + triple.get() + "} ";
      case 3 -> "{ " + triple.get() + "} UNION { " + triple.get() + "} ";
      case 4 -> pick("?e :few ?g . ", "?e :few ?g . ?g :few ?h . ", "?e :few ?g . ?g :none ?h . ");
      default -> triple.get();
    };
  }

  private String pick(String... choices) {
    return choices[random.nextInt(choices.length)];
  }
}
