package dev.quadlog.sparql;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.quadlog.common.Cancellation;
import dev.quadlog.common.SourceText;
import dev.quadlog.datalog.Rows;
import dev.quadlog.datalog.Settings;
import dev.quadlog.datalog.ast.Script;
import dev.quadlog.datalog.syntax.ProgramParser;
import dev.quadlog.storage.Backups;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.apache.jena.riot.out.NodeFmtLib;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * A store and a backup that the first release wrote, with values, nulls, lists and triple terms.
 */
class MigrationTest {
  private static final Path FIXTURE = Path.of("src/test/resources/format-1-values");
  private static final String PREFIX =
      "PREFIX : <http://e/> PREFIX xsd: <http://www.w3.org/2001/XMLSchema#> ";

  @TempDir Path directory;

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void isReadInPlaceAndMigratedByItsFirstChange(boolean restored) throws IOException {
    Path store = restored ? restore(Files.readAllBytes(FIXTURE.resolve("store.backup"))) : copy();
    byte[] released = Files.readAllBytes(store.resolve("data.mdb"));
    try (Database database = Database.open(store);
        Database reader = database.snapshot()) {
      List<String> loaded = dump(database, false);
      List<String> nulls = nulls(database);
      assertAnswers(database);
      assertThat(Answers.of(database, PREFIX + "SELECT (STR(?m) AS ?t) { :z :month ?m }"))
          .containsExactly("\"06\"");
      assertThatThrownBy(() -> database.check(true, settings()))
          .hasMessageContaining("derived by another version");
      assertThatThrownBy(() -> update(database, "INSERT DATA { :a :b 1 } ; CREATE GRAPH :g"))
          .hasMessageContaining("exists");
      assertThat(store.resolve("data.mdb")).hasBinaryContent(released);

      update(database, "INSERT DATA { :z :price 1.50 }");
      assertThat(database.statistics().format()).isEqualTo(2);
      assertThat(store.toFile().list()).contains("data.mdb").isSubsetOf("data.mdb", "lock.mdb");
      assertThat(dump(database, false)).isEqualTo(loaded);
      assertThat(nulls(database)).hasSize(6).isEqualTo(nulls);
      assertAnswers(database);
      assertAnswers(reader);
      assertThat(Answers.of(database, PREFIX + "SELECT ?m { :z :month ?m }")).containsExactly("6");

      update(database, "DELETE DATA { :z :price 1.50 }");
      assertThat(nulls(database)).hasSize(5);
      database.check(true, settings());
    }
  }

  @Test
  void compactionMigratesAndABackupDoesNot() throws IOException {
    try (Database database = Database.open(copy())) {
      ByteArrayOutputStream backup = new ByteArrayOutputStream();
      database.backup(backup, new Cancellation());
      try (Database copy = Database.open(restore(backup.toByteArray()))) {
        assertThat(copy.statistics().format()).isOne();
        assertThat(dump(copy, true)).isEqualTo(dump(database, true));
      }
      database.compact(new Cancellation());
      assertThat(database.statistics().format()).isEqualTo(2);
      assertThat(database.check(true, settings()).statements()).isEqualTo(22);
    }
  }

  /** Constants and computed values must meet the stored ones, whichever ids those have. */
  private static void assertAnswers(Database database) {
    Function<String, List<String>> select = rest -> Answers.of(database, PREFIX + "SELECT " + rest);
    assertThat(select.apply("?s { ?s :price 1.50 }")).containsExactly(":z");
    assertThat(select.apply("?s { BIND (3 / 2 AS ?p) ?s :price ?p }")).containsExactly(":m");
    assertThat(select.apply("?s { ?s :price ?p FILTER sameTerm(?p, 0.5 + 1) }"))
        .containsExactly(":m");
    assertThat(select.apply("?p { ?s :price ?p FILTER (?p > 1) } ORDER BY DESC(?p) LIMIT 3"))
        .containsExactly("2.5E3", "19.99", "+3.0");
    assertThat(select.apply("?s { ?s :at ?t } ORDER BY ?t")).containsExactly(":a", ":m", ":z");
    assertThat(select.apply("(SUM(?n * 0.5) AS ?sum) { ?s :stock ?n }")).containsExactly("7.0");
    assertThat(select.apply("?s { ?s :said <<( :z :price 1.50 )>> }")).containsExactly(":a");
    assertThat(select.apply("?s { ?s :name ?n FILTER STRSTARTS(?n, 'z') }")).containsExactly(":z");
  }

  private Path copy() throws IOException {
    Path store = Files.createDirectory(directory.resolve("store"));
    Files.copy(FIXTURE.resolve("data.mdb"), store.resolve("data.mdb"));
    return store;
  }

  private Path restore(byte[] backup) {
    Path store = directory.resolve("restored");
    Backups.restore("backup", new ByteArrayInputStream(backup), store, false, new Cancellation());
    return store;
  }

  /** The facts that pair a labelled null with its price, in a list. */
  private static List<String> nulls(Database database) {
    List<String> lists = new ArrayList<>();
    Script script =
        ProgramParser.read(SourceText.of("program", "q(L) :- pair(_, L). @output(\"q\")."))
            .script(database.predicates());
    database.evaluate(
        script,
        settings(),
        evaluation -> {
          for (Rows rows = evaluation.rows(evaluation.outputs().get(0)); rows.next(); ) {
            lists.add(rows.get(0).getLiteralLexicalForm());
          }
        });
    return Answers.sorted(lists);
  }

  private static List<String> dump(Database database, boolean inferred) {
    List<String> lines = new ArrayList<>();
    database.dump(
        quad -> lines.add(NodeFmtLib.strNT(quad.asTriple()) + quad.getGraph()),
        inferred,
        new Cancellation());
    return Answers.sorted(lines);
  }

  private static void update(Database database, String request) {
    database.update(new PreparedUpdate(SourceText.of("update", PREFIX + request)), settings());
  }

  private static Settings settings() {
    return Settings.of(new Cancellation());
  }
}
