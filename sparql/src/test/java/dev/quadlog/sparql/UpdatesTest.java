package dev.quadlog.sparql;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.quadlog.common.Cancellation;
import dev.quadlog.common.SourceText;
import dev.quadlog.datalog.Edit;
import dev.quadlog.datalog.Settings;
import dev.quadlog.storage.load.RdfInput;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.apache.jena.sparql.core.DatasetGraph;
import org.apache.jena.sparql.core.DatasetGraphFactory;
import org.apache.jena.sparql.core.Quad;
import org.apache.jena.update.UpdateAction;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Updates against Jena's, and what they do when they fail. */
class UpdatesTest {
  private static final String PREFIX = QueryGenerator.PREFIX;

  @TempDir Path directory;
  private Database database;

  @BeforeEach
  void load() throws IOException {
    Path data =
        Files.writeString(
            directory.resolve("data.trig"), PREFIX + ":a :p [ :q 1 ] . :g { :a :p :b }");
    database = Suites.load(directory.resolve("store"), RdfInput.of(data));
  }

  @AfterEach
  void close() {
    database.close();
  }

  @Test
  void randomRequestsLeaveWhatJenaLeaves() {
    DatasetGraph twin = DatasetGraphFactory.create();
    int changed = 0;
    for (int seed = 0; seed < Integer.getInteger("quadlog.cases", 1000) / 2; seed++) {
      QueryGenerator generator = new QueryGenerator(seed);
      if (seed % 5 == 0) {
        String data =
            generator
                .data()
                .substring(PREFIX.length())
                .replaceAll("(?m)^(:\\w) ", "GRAPH $1 ")
                .replaceFirst("^ \\{(.*)}", "$1");
        String reset = PREFIX + "DROP ALL; INSERT DATA { " + data + " }";
        UpdateAction.parseExecute(reset, twin);
        update(reset);
      }
      String request = generator.update();
      UpdateAction.parseExecute(request, twin);
      changed += update(request).equals(Edit.Counts.NONE) ? 0 : 1;
      List<Quad> expected = new ArrayList<>();
      twin.find().forEachRemaining(expected::add);
      assertThat(contents()).as(request).isEqualTo(lines(expected));
    }
    assertThat(changed).isGreaterThan(100);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '$',
      textBlock =
          """
          LOAD <missing.ttl>                 $ missing.ttl: no such file
          LOAD <http://localhost/data.ttl>   $ LOAD reads local files only
          CREATE GRAPH :g                    $ operation 3: the graph <http://e/g> exists
          COPY :typo TO :g                   $ there is no graph <http://e/typo>
          DELETE { ?s ?p ?o } WHERE { SERVICE :s { ?s ?p ?o } } $ SERVICE is not supported
          """)
  void failedRequestChangesNothing(String operation, String message) {
    List<String> before = contents();
    assertThatThrownBy(
            () -> update(PREFIX + "CLEAR DEFAULT; INSERT DATA { :x :y :z }; " + operation))
        .hasMessageContaining(message);
    assertThat(contents()).isEqualTo(before);
  }

  @Test
  void cancellationEitherUndoesARequestOrIsRefused() {
    PreparedUpdate clear = new PreparedUpdate(SourceText.of("update", "CLEAR ALL"));
    Cancellation early = new Cancellation();
    assertThat(early.cancel("stop")).isTrue();
    assertThatThrownBy(() -> database.update(clear, Settings.of(early))).hasMessage("stop");
    assertThat(contents()).hasSize(3);
    Cancellation late = new Cancellation();
    database.update(clear, Settings.of(late));
    assertThat(late.cancel("stop")).isFalse();
  }

  @Test
  void silentLoadOfABadFileAddsNoneOfIt() throws IOException {
    Files.writeString(directory.resolve("bad.nt"), "_:x <e:p> <e:o> .\n".repeat(5000) + "<e:s> .");
    Files.writeString(directory.resolve("é +.nt"), "_:x <e:p> <e:o> .");
    assertThat(
            update(
                PREFIX
                    + "LOAD SILENT <bad.nt>; LOAD <é%20+.nt> INTO GRAPH :h; LOAD <é%20+.nt> INTO"
                    + " GRAPH :h"))
        .isEqualTo(new Edit.Counts(0, 2));
  }

  @Test
  void madeUpTermsAreStoredAsTheyWere() {
    update(
        PREFIX
            + "INSERT { ?b :says <<( ?b :t <<( ?x :q ?n )>> )>> . ?x :r ?b } WHERE { ?x :q ?v BIND"
            + " (BNODE() AS ?b) BIND (STRLANGDIR(STR(?v + 1), 'ar', 'rtl') AS ?n) }");
    assertThat(
            Answers.of(
                database,
                PREFIX
                    + "SELECT ?n { :a :p ?x . ?x :r ?b . ?b :says <<( ?b :t <<( ?x :q ?n )>> )>>"
                    + " }"))
        .containsExactly("\"2\"@ar--rtl");
  }

  private Edit.Counts update(String request) {
    SourceText text = new SourceText("update", request, directory.toUri().toString());
    return database
        .update(
            new PreparedUpdate(text),
            Settings.of(new Cancellation()).withParallelism(Answers.CROWDED))
        .result();
  }

  private List<String> contents() {
    List<Quad> quads = new ArrayList<>();
    database.dump(quads::add, false, new Cancellation());
    return lines(quads);
  }

  private static List<String> lines(List<Quad> quads) {
    return quads.stream()
        .map(
            q ->
                Answers.line(
                    Stream.of(
                        q.isDefaultGraph() ? null : q.getGraph(),
                        q.getSubject(),
                        q.getPredicate(),
                        q.getObject())))
        .sorted()
        .toList();
  }
}
