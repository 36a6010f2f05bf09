package dev.quadlog.sparql;

import static org.assertj.core.api.Assertions.assertThat;

import dev.quadlog.storage.load.RdfInput;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import org.apache.jena.riot.RDFParser;
import org.apache.jena.sparql.core.DatasetGraph;
import org.apache.jena.sparql.exec.QueryExec;
import org.apache.jena.sparql.exec.RowSet;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Tables change their form when they pass some thousand rows, which the data of the other twins
 * never reaches. These have terms of mixed kinds, whose ids lie far apart. {@code
 * -Dquadlog.datasets} sets how many datasets there are.
 */
class LargeTablesTest {
  private static final String PREFIX = "PREFIX : <http://e/> ";
  private static final int NODES = 6000;
  private static final List<String> SUBJECTS = List.of(":n%s", "_:n%s");
  private static final List<String> VALUES =
      List.of(":n%s", "_:n%s", "%s", "-%s", "'%s'", "'%s'@en", "%s.5", "<<( :n%s :p 1 )>>");
  private static final List<String> QUERIES =
      List.of(
          "SELECT DISTINCT ?x { { ?x ?p ?o } UNION { ?s ?p ?x } }",
          "SELECT DISTINCT ?v { ?s :p ?o OPTIONAL { ?s :v ?v } }",
          "SELECT DISTINCT ?o ?v { ?s :p ?o OPTIONAL { ?o :v ?v } }",
          "SELECT DISTINCT ?s { ?s :v* ?o }",
          "SELECT DISTINCT ?o { ?s :q/(:v|:w)? ?o }",
          "SELECT ?s ?o { ?s :q+ ?o }",
          "SELECT ?s ?o { ?s (:q|:w)+ ?o FILTER isLiteral(?o) }",
          "SELECT * { ?s :v ?v . ?t :w ?v }",
          "SELECT * { ?s :v ?v FILTER NOT EXISTS { ?t :w ?v } }",
          "SELECT * { ?s :v ?v MINUS { ?s :p/:w ?u } }",
          "SELECT * { ?a :p ?b . ?b :p ?c . ?c :p ?a }",
          "SELECT * { ?a :p ?b . ?b :v ?x . ?c :v ?x . ?a :p ?c }",
          "SELECT (COUNT(*) AS ?n) { ?a :p ?b . ?b :p ?c . ?c :p ?d . ?a :p ?d }",
          "SELECT ?v (COUNT(*) AS ?n) { ?s :p ?o . ?o :v ?v } GROUP BY ?v",
          "SELECT ?v (COUNT(DISTINCT ?o) AS ?n) { ?s :p ?o OPTIONAL { ?s :w ?v } } GROUP BY ?v",
          "SELECT (COUNT(DISTINCT ?o) AS ?n) { ?s ?p ?o }",
          "SELECT DISTINCT ?x { ?s :v ?v BIND (IF(isNumeric(?v), 2 * ?v, ?v) AS ?x) }",
          "SELECT ?v { ?s ?p ?v FILTER isNumeric(?v) } ORDER BY DESC(?v) OFFSET 10 LIMIT 1500");

  @TempDir Path directory;

  @Test
  void agreeWithJena() throws IOException {
    for (int seed = 0; seed < Integer.getInteger("quadlog.datasets", 2); seed++) {
      Path file = Files.writeString(directory.resolve("data.ttl"), data(new Random(seed)));
      DatasetGraph dataset = RDFParser.source(file).toDatasetGraph();
      try (Database database = Suites.load(directory.resolve("store" + seed), RdfInput.of(file))) {
        for (String query : QUERIES) {
          assertThat(Answers.sorted(Answers.of(database, PREFIX + query)))
              .as("seed %s: %s", seed, query)
              .isEqualTo(Answers.sorted(jenasAnswer(PREFIX + query, dataset)));
        }
      }
    }
  }

  /** By its main engine, since the reference engine joins in nested loops. */
  private static List<String> jenasAnswer(String query, DatasetGraph dataset) {
    try (QueryExec execution = QueryExec.dataset(dataset).query(query).build()) {
      RowSet rows = execution.select();
      return rows.stream()
          .map(row -> Answers.line(rows.getResultVars().stream().map(row::get)))
          .toList();
    }
  }

  /** {@code :p} links nodes, {@code :q} does so sparsely, and the others give values. */
  private static String data(Random random) {
    List<String> nodes = List.of(pick(SUBJECTS, random), pick(SUBJECTS, random));
    List<String> values = List.of("%s", pick(VALUES, random), pick(VALUES, random));
    StringBuilder text = new StringBuilder(PREFIX);
    for (int i = 0; i < NODES; i++) {
      for (String property : List.of("p", "p", "p", "q", "v", "v", "w")) {
        List<String> objects = property.equals("p") || property.equals("q") ? nodes : values;
        if (random.nextInt(10) < 7) {
          text.append(
              "%s :%s %s .\n".formatted(term(nodes, random), property, term(objects, random)));
        }
      }
    }
    return text.toString();
  }

  private static String term(List<String> kinds, Random random) {
    return pick(kinds, random).formatted(1 + random.nextInt(NODES));
  }

  private static String pick(List<String> choices, Random random) {
    return choices.get(random.nextInt(choices.size()));
  }
}
