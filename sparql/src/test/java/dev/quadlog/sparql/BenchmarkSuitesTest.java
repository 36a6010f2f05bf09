package dev.quadlog.sparql;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import dev.quadlog.common.Cancellation;
import dev.quadlog.common.SourceText;
import dev.quadlog.datalog.Rows;
import dev.quadlog.datalog.Settings;
import dev.quadlog.storage.load.RdfInput;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import java.util.zip.CRC32;
import org.apache.jena.graph.Node;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;

/** The answers of the public benchmarks, by their number of rows and their digest. */
@EnabledIfSystemProperty(
    named = "quadlog.suites",
    matches = ".+",
    disabledReason = "set quadlog.suites to run the public suites")
class BenchmarkSuitesTest {
  /** Larger answers are checked in {@code bench/}. */
  private static final long MAX_ROWS = 3_000_000;

  @TempDir Path store;
  private Database database;

  @AfterEach
  void close() {
    if (database != null) {
      database.close();
    }
  }

  @TestFactory
  Stream<DynamicTest> beseppi() throws IOException {
    return suite("beseppi", "data.nt", "queries", "expected.tsv");
  }

  @TestFactory
  Stream<DynamicTest> feasible() throws IOException {
    Path data = Suites.folder("feasible").resolve("swdf.nt.xz");
    Suites.load(
            store,
            RdfInput.of(
                data,
                new RdfInput.Options(null, null, "http://data.semanticweb.org/swdf", null, false)))
        .close();
    return suite("feasible", "swdf.nt.xz", "queries", "expected.tsv");
  }

  @TestFactory
  Stream<DynamicTest> sp2bench() throws IOException {
    return suite("sp2bench", "sp2b-50k.ttl.gz", "queries", "expected-50k.tsv");
  }

  @TestFactory
  Stream<DynamicTest> sp2benchPaths() throws IOException {
    return suite("sp2bench", "sp2b-50k.ttl.gz", "paths", "expected-paths-50k.tsv");
  }

  @TestFactory
  Stream<DynamicTest> gmarkSocial() throws IOException {
    return suite("gmark", "social.nt.gz", "social", "expected-social.tsv");
  }

  @TestFactory
  Stream<DynamicTest> gmarkTest() throws IOException {
    return suite("gmark", "test.nt.gz", "test", "expected-test.tsv");
  }

  @TestFactory
  Stream<DynamicTest> sp2benchOntology() throws IOException {
    addRules("sp2bench", "ontology.ttl", "rdfs");
    return suite("sp2bench", "sp2b-50k.ttl.gz", "ontology", "expected-ontology-50k.tsv");
  }

  @TestFactory
  Stream<DynamicTest> lubm1() throws IOException {
    addRules("lubm", "univ-bench.owl", "owl2-rl");
    return suite("lubm", "lubm-1.nt.gz", "queries", "expected-1.tsv");
  }

  @TestFactory
  Stream<DynamicTest> lubm10() throws IOException {
    addRules("lubm", "univ-bench.owl", "owl2-rl");
    return suite("lubm", "lubm-10.nt.xz", "queries", "expected-10.tsv");
  }

  private void addRules(String suite, String ontology, String rules) {
    try (Database first = Suites.load(store, RdfInput.of(Suites.folder(suite).resolve(ontology)))) {
      first.addRules(RuleSets.builtIn(rules), Settings.of(new Cancellation()));
    }
  }

  private Stream<DynamicTest> suite(String name, String data, String queries, String expected)
      throws IOException {
    Path folder = Suites.folder(name);
    database = Suites.load(store, RdfInput.of(folder.resolve(data)));
    return Files.readAllLines(folder.resolve(expected)).stream()
        .map(line -> line.split("\t"))
        .filter(cells -> cells[1].matches("\\d+") && Long.parseLong(cells[1]) <= MAX_ROWS)
        .map(
            cells ->
                dynamicTest(
                    cells[0],
                    () ->
                        assertThat(answer(folder.resolve(queries).resolve(cells[0] + ".rq")))
                            .as("%s/%s", queries, cells[0])
                            .containsExactly(Long.parseLong(cells[1]), Long.parseLong(cells[2]))));
  }

  private long[] answer(Path file) {
    Settings settings = Settings.of(new Cancellation());
    settings.cancellation().cancelAfter(Duration.ofMinutes(2));
    long[] result = new long[2];
    database.query(PreparedQuery.of(SourceText.read(file)), settings, rows -> digest(rows, result));
    return result;
  }

  private static void digest(Rows rows, long[] result) {
    List<Integer> order = rows.columns().stream().sorted().map(rows.columns()::indexOf).toList();
    while (rows.next()) {
      CRC32 crc = new CRC32();
      crc.update(
          order.stream()
              .map(rows::get)
              .map(BenchmarkSuitesTest::text)
              .collect(joining("\t"))
              .getBytes(UTF_8));
      result[0]++;
      result[1] += crc.getValue();
    }
  }

  private static String text(Node term) {
    if (term == null || term.isBlank()) {
      return term == null ? "" : "_:";
    }
    return term.isURI() ? term.getURI() : term.getLiteralLexicalForm();
  }
}
