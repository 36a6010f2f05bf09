package dev.quadlog.api;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.NodeFactory;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.RepeatedTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The public API, as an application uses it. */
class ApiTest {
  private static final String PREFIX = "PREFIX : <http://example.org/> ";

  @TempDir Path directory;
  private Quadlog store;

  @BeforeEach
  void load() {
    store = Quadlog.openOrCreate(directory.resolve("db"));
    assertThat(store.load(Path.of("../data/rivers.ttl")).inserted()).isEqualTo(41);
  }

  @AfterEach
  void close() {
    store.close();
  }

  private static Node iri(String name) {
    return NodeFactory.createURI("http://example.org/" + name);
  }

  private static List<String> rows(Results results) {
    return results.stream()
        .map(
            row ->
                row.values().stream()
                    .map(
                        term ->
                            term.isLiteral()
                                ? term.getLiteralLexicalForm()
                                : term.toString().replace("http://example.org/", ""))
                    .collect(joining(" ")))
        .sorted()
        .toList();
  }

  private static List<String> count(Session session) {
    return rows(session.query("SELECT (COUNT(*) AS ?n) { ?s ?p ?o }"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          SELECT ?x ?o { ?x :flowsInto ?o } | Inn Danube
          SELECT * { ?x :flowsInto+ ?o } | Inn BlackSea,Inn Danube
          SELECT ?x {} | Inn
          SELECT ?s { { ?s :flowsInto ?o FILTER (?o = ?x) } UNION { ?s a :Sea FILTER (!BOUND(?x)) } } | Salzach
          SELECT ?k { ?x :km ?k MINUS { ?x a :River } } |
          SELECT ?k { ?x :km ?k OPTIONAL { ?x a :Sea } } | 517
          SELECT ?s { ?s a :Sea FILTER EXISTS { ?x :flowsInto+ ?s } } | BlackSea
          SELECT ?n { { SELECT (COUNT(*) AS ?n) { ?x ?p ?o } } } | 4
          SELECT ?x (COUNT(*) AS ?n) { ?s a :Sea } GROUP BY ?x HAVING (?x = :Inn) | Inn 2
          SELECT ?x { VALUES ?x { :Inn :Main } } | Inn
          CONSTRUCT { ?x :near ?s } { ?s :km 59 } | Inn near Regnitz
          """)
  void parameterHasItsValueEverywhere(String text, String expected) {
    assertThat(
            String.join(
                ",", rows(store.query(SparqlQuery.parse(PREFIX + text).bind("x", iri("Inn"))))))
        .isEqualTo(Objects.toString(expected, ""));
  }

  @Test
  void parameterIsATermAndNeverText() {
    Node hostile = NodeFactory.createLiteralString("\" } ; CLEAR ALL #");
    store.update(PREFIX + "INSERT DATA { [] :note 1 }");
    Node blank = store.query(PREFIX + "SELECT ?b { ?b :note 1 }").stream().toList().get(0).get("b");
    store.update(
        SparqlUpdate.parse(PREFIX + "INSERT { ?s :text ?o } WHERE {}")
            .bind("s", blank)
            .bind("o", hostile));
    assertThat(rows(store.query(PREFIX + "SELECT ?o { ?b :note 1 ; :text ?o }")))
        .containsExactly(hostile.getLiteralLexicalForm());
    assertThat(rows(store.query(SparqlQuery.parse("DESCRIBE ?x").bind("x", blank)))).hasSize(2);
    SparqlUpdate insert = SparqlUpdate.parse("INSERT { ?s <e:p> 1 } WHERE {}");
    assertThatThrownBy(() -> store.update(insert.bind("s", NodeFactory.createBlankNode("b9"))))
        .hasMessageContaining("not from the store");
    assertThatThrownBy(() -> insert.bind("s", NodeFactory.createURI("s")))
        .hasMessageContaining("relative");
    SparqlQuery query = SparqlQuery.parse("SELECT * { BIND (1 AS ?x) }");
    assertThatThrownBy(() -> query.bind("y", hostile)).hasMessageContaining("no variable ?y");
    assertThatThrownBy(() -> query.bind("x", NodeFactory.createBlankNode()))
        .hasMessageContaining("not from the store");
    assertThatThrownBy(() -> store.query(query.bind("x", hostile)))
        .hasMessageContaining("is assigned");
  }

  @Test
  void transactionIsSeenWholeOrNotAtAll() {
    try (Transaction before = store.beginRead()) {
      try (Transaction change = store.begin()) {
        change.update("INSERT DATA { <e:a> <e:p> 1 }");
        assertThat(count(change)).containsExactly("42");
        assertThat(count(store)).containsExactly("41");
        assertThatThrownBy(() -> store.update("CLEAR ALL"))
            .hasMessageContaining("has a write transaction open");
        assertThatThrownBy(() -> CompletableFuture.runAsync(change::commit).join())
            .hasMessageContaining("another thread");
        change.commit();
      }
      try (Transaction failing = store.begin()) {
        failing.update("CLEAR ALL");
        assertThatThrownBy(() -> failing.update("COPY <e:none> TO DEFAULT"))
            .isInstanceOf(StoreException.class);
        assertThatThrownBy(failing::commit).isInstanceOf(IllegalStateException.class);
      }
      assertThat(count(before)).containsExactly("41");
      assertThat(count(store)).containsExactly("42");
    }
  }

  @Test
  void openResultsKeepTheirRowsWhileTheTransactionChanges() {
    SparqlUpdate delete = SparqlUpdate.parse("DELETE WHERE { ?s ?p ?o }");
    try (Transaction change = store.begin();
        Results all = change.query("SELECT ?s { ?s ?p ?o }")) {
      int rows = 0;
      for (; all.next(); rows++) {
        change.update(delete.bind("s", all.get("s")));
      }
      assertThat(rows).isEqualTo(41);
      assertThat(count(change)).containsExactly("0");
    }
  }

  @Test
  void rulesAndBackups() {
    store.addRules(Rules.read(Path.of("../data/basins.dl")));
    store.backup(directory.resolve("backup"));
    Quadlog.restore(directory.resolve("backup"), directory.resolve("copy"), false);
    try (Quadlog copy = Quadlog.open(directory.resolve("copy"))) {
      assertThat(copy.ruleNames()).containsExactly("basins");
      assertThat(rows(copy.datalog("?- drains(:Inn, W).", Options.DEFAULT)))
          .containsExactly("BlackSea", "Danube");
      copy.removeRules("basins");
      assertThat(copy.ruleNames()).isEmpty();
    }
  }

  @Test
  void failuresHaveAKindAndKeepFailing() {
    assertThatThrownBy(() -> store.query("SELECT *\n{ ?s ?p }"))
        .isInstanceOfSatisfying(
            StoreException.class,
            e ->
                assertThat(List.of(e.kind(), e.line(), e.column()))
                    .containsExactly(StoreException.Kind.SYNTAX, 2L, 9L));
    Results endless =
        store.query(
            SparqlQuery.parse(product(8)), Options.DEFAULT.withTimeout(Duration.ofMillis(200)));
    assertThatThrownBy(() -> endless.stream().count())
        .isInstanceOfSatisfying(
            StoreException.class,
            e -> assertThat(e.kind()).isEqualTo(StoreException.Kind.CANCELLED));
    assertThatThrownBy(endless::next).hasMessageContaining("timed out");
    assertThatThrownBy(
            () ->
                store
                    .query(
                        SparqlQuery.parse(
                            product(4)
                                .replace(
                                    "*",
                                    "DISTINCT (CONCAT(STR(?o0), STR(?o1), STR(?o2), STR(?o3)) AS"
                                        + " ?x)")),
                        Options.DEFAULT.withMemoryLimit(1 << 20))
                    .stream()
                    .count())
        .isInstanceOfSatisfying(
            StoreException.class, e -> assertThat(e.kind()).isEqualTo(StoreException.Kind.MEMORY));
  }

  private static String product(int factors) {
    return IntStream.range(0, factors)
        .mapToObj("?s%1$d ?p%1$d ?o%1$d ."::formatted)
        .collect(joining(" ", "SELECT * { ", "}"));
  }

  @RepeatedTest(10)
  void closingStopsReadersAndWritersOnOtherThreads() throws Exception {
    CountDownLatch started = new CountDownLatch(6);
    Runnable reader =
        () -> {
          Results rows = store.query(product(8));
          started.countDown();
          rows.stream().count();
        };
    Runnable writer =
        () -> {
          started.countDown();
          while (true) {
            try (Transaction change = store.begin()) {
              change.update("INSERT DATA { [] <e:p> 1 }");
              count(change);
              change.commit();
            }
          }
        };
    Results forgotten = store.query(product(1));
    ExecutorService threads = Executors.newFixedThreadPool(6);
    List<? extends Future<?>> work =
        Stream.of(reader, reader, reader, reader, writer, writer).map(threads::submit).toList();
    started.await();
    store.close();
    threads.shutdown();
    for (Future<?> each : work) {
      assertThatThrownBy(() -> each.get(1, TimeUnit.MINUTES))
          .cause()
          .isInstanceOfAny(IllegalStateException.class, StoreException.class);
    }
    assertThatThrownBy(forgotten::next).isInstanceOf(IllegalStateException.class);
    assertThatThrownBy(() -> store.query("ASK {}")).isInstanceOf(IllegalStateException.class);
  }
}
