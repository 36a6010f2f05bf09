package dev.quadlog.cli.w3c;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import dev.quadlog.cli.format.TermSyntax;
import dev.quadlog.common.Cancellation;
import dev.quadlog.common.QuadlogException;
import dev.quadlog.sparql.Database;
import dev.quadlog.storage.load.LoadListener;
import dev.quadlog.storage.load.RdfInput;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.apache.jena.riot.Lang;
import org.apache.jena.riot.RDFParser;
import org.apache.jena.sparql.core.DatasetGraph;
import org.apache.jena.sparql.util.IsoMatcher;
import org.junit.jupiter.api.Assertions;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;

/** The W3C's suites of RDF syntax, through a load and a dump. */
@EnabledIfSystemProperty(
    named = "quadlog.suites",
    matches = ".+",
    disabledReason = "set quadlog.suites to run the public suites")
class RdfSyntaxTest {
  @TempDir Path directory;

  @TestFactory
  Stream<DynamicTest> rdf11() {
    Path suites = Path.of(System.getProperty("quadlog.suites"), "w3c/rdf/rdf11");
    return Stream.of("n-triples", "n-quads", "turtle", "trig", "xml")
        .flatMap(syntax -> Entry.of(suites.resolve("rdf-" + syntax + "/manifest.ttl")))
        .map(
            entry ->
                dynamicTest(
                    entry.name(),
                    () -> Assertions.assertDoesNotThrow(() -> run(entry, suites), entry.name())));
  }

  private void run(Entry entry, Path suites) throws IOException {
    Path file = Entry.file(entry.action());
    String base = "https://w3c.github.io/rdf-tests/rdf/rdf11/" + suites.relativize(file);
    RdfInput input = RdfInput.of(file, new RdfInput.Options(null, base, null, null, false));
    if (entry.type().contains("Negative")) {
      assertThatThrownBy(() -> dump(input)).isInstanceOf(QuadlogException.class);
      return;
    }
    String dump = dump(input);
    Path expected = entry.type().contains("Eval") ? Entry.file(entry.result()) : file;
    DatasetGraph wanted = RDFParser.source(expected).base(base).checking(false).toDatasetGraph();
    DatasetGraph dumped = RDFParser.fromString(dump, Lang.NQUADS).checking(false).toDatasetGraph();
    assertThat(IsoMatcher.isomorphic(dumped, wanted)).as(dump).isTrue();
  }

  private String dump(RdfInput input) throws IOException {
    Path store = Files.createTempDirectory(directory, "store");
    Database.load(store, List.of(input), LoadListener.SILENT, new Cancellation());
    StringBuilder text = new StringBuilder();
    try (Database database = Database.open(store)) {
      database.dump(
          quad -> text.append(TermSyntax.statement(quad.asTriple(), quad.getGraph())),
          false,
          new Cancellation());
    }
    return text.toString();
  }
}
