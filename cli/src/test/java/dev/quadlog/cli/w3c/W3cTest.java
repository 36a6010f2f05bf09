package dev.quadlog.cli.w3c;

import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import dev.quadlog.common.Cancellation;
import dev.quadlog.common.QuadlogException;
import dev.quadlog.common.SourceText;
import dev.quadlog.datalog.Settings;
import dev.quadlog.sparql.Database;
import dev.quadlog.sparql.PreparedQuery;
import dev.quadlog.sparql.PreparedUpdate;
import dev.quadlog.sparql.RuleSets;
import dev.quadlog.storage.load.LoadListener;
import dev.quadlog.storage.load.RdfInput;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Properties;
import java.util.stream.Stream;
import org.apache.jena.query.Query;
import org.apache.jena.query.QueryFactory;
import org.apache.jena.query.Syntax;
import org.junit.jupiter.api.Assertions;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.api.io.TempDir;

/**
 * The W3C's SPARQL suites, and the pitfalls. Answers are compared as the command line prints them.
 */
@EnabledIfSystemProperty(
    named = "quadlog.suites",
    matches = ".+",
    disabledReason = "set quadlog.suites to run the public suites")
class W3cTest {
  private static final Properties ASIDE = new Properties();

  @TempDir Path directory;

  @TestFactory
  Stream<DynamicTest> sparql10() {
    return tests("sparql10/manifest.ttl", "sparql10/extended-manifest-evaluation.ttl");
  }

  @TestFactory
  Stream<DynamicTest> sparql11() {
    return tests(
        "sparql11/manifest-sparql11-query.ttl",
        "sparql11/manifest-sparql11-update.ttl",
        "sparql11/manifest-sparql11-results.ttl");
  }

  @TestFactory
  Stream<DynamicTest> sparql12() {
    return tests("sparql12/manifest.ttl");
  }

  @TestFactory
  Stream<DynamicTest> pitfalls() {
    return Stream.of("pitfalls", "values")
        .flatMap(name -> Stream.of(suites().resolve(name).toFile().listFiles(File::isDirectory)))
        .sorted()
        .map(folder -> dynamicTest(folder.getName(), () -> pitfall(folder.toPath())));
  }

  private void pitfall(Path folder) throws IOException {
    try (Database database = load(List.of(RdfInput.of(folder.resolve("data.trig"))))) {
      if (Files.exists(folder.resolve("update.ru"))) {
        update(database, folder.resolve("update.ru"));
      }
      new Expectation(folder.resolve("expected.srj"), false)
          .check(database, SourceText.read(folder.resolve("query.rq")), false);
    }
  }

  @TestFactory
  Stream<DynamicTest> entailment() {
    return entries("sparql11/entailment/manifest.ttl")
        .flatMap(
            entry ->
                entry.ruleSets().stream()
                    .map(rules -> test(entry.name() + "/" + rules, () -> entail(entry, rules))));
  }

  private void entail(Entry entry, String rules) throws IOException {
    try (Database database = load(Entry.data(entry.action()))) {
      database.addRules(RuleSets.builtIn(rules), Settings.of(new Cancellation()));
      new Expectation(Entry.file(entry.result()), true)
          .check(database, SourceText.read(Entry.files(entry.action(), "query").get(0)), false);
    }
  }

  private Stream<DynamicTest> tests(String... manifests) {
    return entries(manifests).map(entry -> test(entry.name(), () -> run(entry)));
  }

  private static Stream<Entry> entries(String... manifests) {
    return Stream.of(manifests)
        .flatMap(manifest -> Entry.of(suites().resolve("w3c/sparql").resolve(manifest)))
        .distinct();
  }

  /** A test that is set aside must still fail, so the list cannot go stale. */
  private static DynamicTest test(String name, Executable test) {
    return dynamicTest(
        name,
        () -> {
          if (ASIDE.containsKey(name)) {
            assertThatThrownBy(test::execute, "%s is set aside", name);
            Assumptions.abort(ASIDE.getProperty(name));
          }
          Assertions.assertDoesNotThrow(test, name);
        });
  }

  @BeforeAll
  static void readSetAside() throws IOException {
    try (InputStream in = W3cTest.class.getResourceAsStream("/w3c-set-aside.properties")) {
      ASIDE.load(in);
    }
  }

  private void run(Entry entry) throws IOException {
    String type = entry.type();
    if (type.contains("Syntax")) {
      Path file = Entry.file(entry.action());
      Runnable prepare =
          type.contains("Update") || file.toString().endsWith(".ru")
              ? () -> new PreparedUpdate(SourceText.read(file))
              : () -> PreparedQuery.of(SourceText.read(file));
      if (type.startsWith("Negative")) {
        assertThatThrownBy(prepare::run).isInstanceOf(QuadlogException.class);
      } else {
        prepare.run();
      }
    } else if (type.equals("UpdateEvaluationTest")) {
      try (Database database = load(Entry.data(entry.action()))) {
        update(database, Entry.files(entry.action(), "request").get(0));
        Expectation.checkDataset(database, Entry.data(entry.result()));
      }
    } else {
      SourceText text = SourceText.read(Entry.files(entry.action(), "query").get(0));
      Query query = QueryFactory.create(text.text(), text.base(), Syntax.syntaxSPARQL_12);
      List<RdfInput> inputs = new ArrayList<>(Entry.data(entry.action()));
      Stream.concat(query.getGraphURIs().stream(), query.getNamedGraphURIs().stream())
          .distinct()
          .forEach(
              iri ->
                  inputs.add(
                      RdfInput.of(
                          Path.of(URI.create(iri)),
                          new RdfInput.Options(null, null, iri, null, false))));
      try (Database database = load(inputs.stream().distinct().toList())) {
        new Expectation(Entry.file(entry.result()), true).check(database, text, entry.isLax());
      }
    }
  }

  private Database load(List<RdfInput> inputs) throws IOException {
    Path store = Files.createTempDirectory(directory, "store");
    Database.load(store, inputs, LoadListener.SILENT, new Cancellation());
    return Database.open(store);
  }

  private static void update(Database database, Path request) {
    database.update(new PreparedUpdate(SourceText.read(request)), Settings.of(new Cancellation()));
  }

  private static Path suites() {
    return Path.of(System.getProperty("quadlog.suites"));
  }
}
