package dev.quadlog.sparql;

import static org.assertj.core.api.Assertions.assertThat;

import dev.quadlog.storage.load.RdfInput;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Random;
import org.apache.jena.query.QueryFactory;
import org.apache.jena.riot.RDFParser;
import org.apache.jena.sparql.core.DatasetGraph;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Paths that may have length zero, against Jena. They hold only for nodes of the graph, a test that
 * the rewrites and the planner drop where they can show it to pass. So the variables here also get
 * terms that are no nodes.
 */
class EmptyPathsTest {
  private static final String PREFIX = "PREFIX : <http://e/> ";
  private static final String DATA =
      ":a :p :b, 1 . :b :p :c . :c :q :a, :d . :d :q :d . :e :r :p . :g { :a :p :x . :x :q :y }";

  @TempDir Path directory;
  private final Random random = new Random(1);

  @Test
  void agreeWithJena() throws IOException {
    Path file = Files.writeString(directory.resolve("data.trig"), PREFIX + DATA);
    DatasetGraph dataset = RDFParser.source(file).toDatasetGraph();
    try (Database database = Suites.load(directory.resolve("store"), RdfInput.of(file))) {
      for (int i = 0; i < Integer.getInteger("quadlog.cases", 300); i++) {
        String head =
            pick(
                "SELECT DISTINCT ?a",
                "SELECT DISTINCT ?a ?b",
                "SELECT ?a ?c",
                "SELECT (COUNT(DISTINCT ?b) AS ?n)");
        String query =
            PREFIX + head + " { " + part() + part() + (random.nextBoolean() ? part() : "") + "}";
        assertThat(Answers.sorted(Answers.of(database, query)))
            .as(query)
            .isEqualTo(Answers.sorted(JenaTwin.answer(QueryFactory.create(query), dataset)));
      }
    }
  }

  private String part() {
    return switch (random.nextInt(12)) {
      case 0 -> "VALUES %s { :a :x :q UNDEF } ".formatted(variable());
      case 1 -> "?d %s ?e . ".formatted(variable());
      case 2 -> "OPTIONAL { %s } ".formatted(path());
      case 3 -> "{ %s } UNION { ?d %s ?e } ".formatted(path(), variable());
      case 4 -> "GRAPH :g { %s } ".formatted(path());
      case 5 -> "MINUS { %s } ".formatted(path());
      case 6 -> "{ SELECT DISTINCT %s { %s } } ".formatted(variable(), path());
      default -> "{ " + path() + " } ";
    };
  }

  private String path() {
    String path =
        pick(":p*", ":q?", "^:p?", "(:p|:q)*", ":p?/:q*", "(:p/:q?)?", ":p*|:r", ":p+", ":q");
    return variable() + " " + path + " " + variable();
  }

  private String variable() {
    return pick("?a", "?b", "?c", "?d");
  }

  private String pick(String... choices) {
    return choices[random.nextInt(choices.length)];
  }
}
