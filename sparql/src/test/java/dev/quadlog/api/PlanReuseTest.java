package dev.quadlog.api;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.apache.jena.query.DatasetFactory;
import org.apache.jena.rdfconnection.RDFConnection;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Queries whose plans were made for other constants and other data, against Jena. */
class PlanReuseTest {
  private static final List<String> SHAPES =
      List.of(
          "SELECT * { %s :p ?x . ?x :q %s }",
          "SELECT DISTINCT ?x { ?x :p ?y . %s :q ?x FILTER NOT EXISTS { ?y :p %s } }",
          "SELECT * { %s :p ?x . %s :q ?y FILTER (?x = ?y) }",
          "SELECT * { { %s :p ?x } UNION { %s :p ?x } OPTIONAL { ?x :q+ ?y } }",
          "SELECT * { ?x :p ?y . ?y :p ?p . ?p :q ?x }",
          "SELECT DISTINCT ?x { ?x :p ?y . ?y :q ?z . ?z :p ?w . ?x :q ?w }",
          "SELECT DISTINCT ?p { %s ?p ?x . ?y ?p %s }");

  private final Random random = new Random(1);

  @Test
  void givesJenasAnswers(@TempDir Path directory) {
    try (RDFConnection ours = Quadlog.connect(directory);
        RDFConnection jena = RDFConnection.connect(DatasetFactory.createTxnMem())) {
      for (int i = 0; i < Integer.getInteger("quadlog.cases", 400); i++) {
        String object = random.nextInt(4) > 0 ? node() : List.of("1", "1.0").get(random.nextInt(2));
        String update =
            "PREFIX : <e:> %s DATA { %s :%s %s }"
                .formatted(
                    random.nextInt(3) == 0 ? "INSERT" : "DELETE",
                    node(),
                    random.nextBoolean() ? "p" : "q",
                    object);
        ours.update(update);
        jena.update(update);
        for (String shape : SHAPES) {
          String query = "PREFIX : <e:> " + shape.formatted(node(), node());
          assertThat(rows(ours, query))
              .as(query)
              .containsExactlyInAnyOrderElementsOf(rows(jena, query));
        }
      }
    }
  }

  @Test
  void preparedQueryIsPlannedAgainWhenTheDataChanges(@TempDir Path directory) {
    // This is a join on ids for as long as the store has no typed literals.
    SparqlQuery equal =
        SparqlQuery.parse("SELECT * { <e:a> <e:p> ?x . <e:b> <e:p> ?y FILTER (?x = ?y) }");
    String numbers = " DATA { <e:a> <e:p> 1 . <e:b> <e:p> 1.0 }";
    try (Quadlog store = Quadlog.openOrCreate(directory)) {
      store.update("INSERT DATA { <e:a> <e:p> <e:c> . <e:b> <e:p> <e:c> }");
      assertRepeatedly(store, equal, 1);
      try (Transaction undone = store.begin()) {
        assertRepeatedly(undone, equal, 1);
        undone.update("INSERT" + numbers);
        assertRepeatedly(undone, equal, 2);
      }
      try (Transaction before = store.beginRead()) {
        assertRepeatedly(store, equal, 1);
        store.update("INSERT" + numbers);
        assertRepeatedly(before, equal, 1);
        assertRepeatedly(store, equal, 2);
      }
    }
  }

  private static void assertRepeatedly(Session session, SparqlQuery query, int rows) {
    for (int run = 0; run < 3; run++) {
      assertThat(session.query(query).stream()).hasSize(rows);
    }
  }

  private String node() {
    return ":n" + random.nextInt(4);
  }

  private static List<String> rows(RDFConnection connection, String query) {
    List<String> rows = new ArrayList<>();
    connection.querySelect(
        query, row -> rows.add(row.get("x") + " " + row.get("y") + " " + row.get("p")));
    return rows;
  }
}
