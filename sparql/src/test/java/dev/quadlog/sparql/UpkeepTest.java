package dev.quadlog.sparql;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.quadlog.common.Cancellation;
import dev.quadlog.common.QuadlogException;
import dev.quadlog.common.SourceText;
import dev.quadlog.datalog.Settings;
import dev.quadlog.storage.Backups;
import dev.quadlog.storage.Integrity;
import dev.quadlog.storage.load.RdfInput;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.Random;
import org.apache.jena.riot.out.NodeFmtLib;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Backup, restore, check and compact, on a store that has every kind of entry. */
class UpkeepTest {
  private static final String DATA =
      """
      @prefix : <http://e/> .
      :unused :p "gone", "also gone"@en, <<( :unused :p 1.5 )>> .
      :a :p :b, [ :q <<( :a :p <<( :b :q "x"@en )>> )>> ], 7, true, 07 .
      :g { :a :p "long %s" }
      """
          .formatted("text ".repeat(2000));
  private static final String RULES =
      """
      @prefix : <http://e/> .
      :parent(X, Y), :Person(Y) :- :Person(X).
      :Person(X) :- :p(X, _).
      degree(X, N) :- :p(X, Y), N = count(Y).
      """;

  @TempDir Path directory;
  private Path store;
  private Database database;

  @BeforeEach
  void load() throws IOException {
    store = directory.resolve("store");
    database =
        Suites.load(store, RdfInput.of(Files.writeString(directory.resolve("data.trig"), DATA)));
    database.addRules(
        RuleSets.of("people", new SourceText("people.dl", RULES, "http://e/"), OptionalInt.empty()),
        settings());
    update(database, "DELETE WHERE { :unused ?p ?o }");
  }

  @AfterEach
  void close() {
    database.close();
  }

  @Test
  void restoredStoreIsTheSameAndGoesOnBeingMaintained() throws IOException {
    restore(backup(), directory.resolve("copy"), false);
    assertWhole(directory.resolve("copy"));
  }

  /** A fixture is never written again once its format is released. */
  @Test
  void storeAndBackupOfEachFormatStillOpen() throws IOException {
    Path fixtures = Path.of("src/test/resources/format-1");
    String newFixture = System.getProperty("quadlog.writeFixture");
    if (newFixture != null) {
      // The folder must be new, so that what a release wrote is never replaced.
      Path written = Files.createDirectory(fixtures.resolveSibling(newFixture));
      database.compact(new Cancellation());
      Files.copy(store.resolve("data.mdb"), written.resolve("data.mdb"));
      Files.write(written.resolve("store.backup"), backup());
    }
    Files.copy(
        fixtures.resolve("data.mdb"),
        Files.createDirectory(directory.resolve("old")).resolve("data.mdb"));
    assertWhole(directory.resolve("old"));
    restore(
        Files.readAllBytes(fixtures.resolve("store.backup")), directory.resolve("restored"), false);
    assertWhole(directory.resolve("restored"));
  }

  @Test
  void noCutOrAlteredBackupRestores() throws IOException {
    byte[] good = backup();
    List<byte[]> bad = new ArrayList<>(List.of(Arrays.copyOf(good, good.length + 1)));
    for (int place = 0;
        place < good.length;
        place += place < 30 || place > good.length - 45 ? 1 : 23) {
      bad.add(Arrays.copyOf(good, place));
      bad.add(good.clone());
      bad.get(bad.size() - 1)[place] ^= (byte) (1 << place % 8);
    }
    for (byte[] backup : bad) {
      assertThatThrownBy(() -> restore(backup, directory.resolve("copy"), false))
          .hasMessageFindingMatch("is corrupt|not a Quadlog backup|too new|too old");
      assertThat(directory.toFile().list()).containsOnly("store", "data.trig");
    }
    assertThatThrownBy(() -> restore(bad.get(0), store, true)).hasMessageContaining("is corrupt");
    assertWhole(store);
  }

  @Test
  void onlyForceReplacesAStoreAndThoseWhoHaveItOpenFollow() throws IOException {
    byte[] backup = backup();
    List<String> before = dump(database);
    update(database, "CLEAR ALL");
    assertThatThrownBy(() -> restore(backup, store, false))
        .hasMessageContaining("--force replaces it");
    assertThat(dump(database)).isEmpty();
    restore(backup, store, true);
    assertThat(dump(database)).isEqualTo(before);
    assertThat(store.toFile().list()).containsOnly("data.mdb", "lock.mdb");
  }

  @Test
  void failedBackupLeavesTheOlderFile() throws IOException {
    Path file = Files.writeString(directory.resolve("backup"), "older");
    Cancellation cancelled = new Cancellation();
    cancelled.cancel("stop");
    assertThatThrownBy(() -> database.backup(file, cancelled)).hasMessage("stop");
    assertThat(file).hasContent("older");
    assertThat(directory.toFile().list()).containsOnly("store", "data.trig", "backup");
  }

  @Test
  void compactionDropsUnusedTermsUnderAReader() {
    Statistics before = database.statistics();
    database.query(
        PreparedQuery.of(
            SourceText.of("query", "SELECT ?o { <http://e/a> <http://e/p> ?o FILTER(isIRI(?o)) }")),
        settings(),
        rows -> {
          database.compact(new Cancellation());
          assertThat(rows.next()).isTrue();
          assertThat(rows.get(0).getURI()).isEqualTo("http://e/b");
        });
    // An IRI, two strings, a triple term, and the null that was made for the IRI.
    assertThat(before.terms() - database.statistics().terms()).isGreaterThanOrEqualTo(5);
    assertThat(database.statistics().bytes()).isLessThan(before.bytes());
    assertWhole(store);
  }

  /** LMDB's pages are checked when so small a store is opened, and each entry when it is read. */
  @Test
  void aChangedByteNeverChangesAnAnswer() throws IOException {
    database.compact(new Cancellation());
    String query =
        "SELECT * { { ?s ?p ?o } UNION { GRAPH ?g { ?s ?p ?o } } UNION { ?s <http://e/p> ?o FILTER"
            + " (?o > 1) } }";
    List<String> right = Answers.sorted(Answers.of(database, query));
    byte[] good = Files.readAllBytes(store.resolve("data.mdb"));
    Path copy = Files.createDirectory(directory.resolve("damaged"));
    Random random = new Random(1);
    int refused = 0;
    for (int place = 2 * 4096;
        place < good.length;
        place += 1 + random.nextInt(Integer.getInteger("quadlog.stride", 60))) {
      byte[] bad = good.clone();
      bad[place] ^= (byte) (1 + random.nextInt(255));
      Files.write(copy.resolve("data.mdb"), bad);
      try (Database damaged = Database.open(copy)) {
        assertThat(Answers.sorted(Answers.of(damaged, query)))
            .as("byte %s", place)
            .isEqualTo(right);
      } catch (QuadlogException e) {
        assertThat(e).as("byte %s", place).hasMessageContaining("corrupt");
        refused++;
      }
    }
    assertThat(refused).isGreaterThan(100);
  }

  @Test
  void damageIsFoundAndNeverCrashes() throws IOException {
    database.compact(new Cancellation());
    byte[] good = Files.readAllBytes(store.resolve("data.mdb"));
    Random random = new Random(1);
    int found = 0;
    for (int round = 0; round < 200; round++) {
      byte[] bad =
          round % 10 == 0 ? Arrays.copyOf(good, 1 + random.nextInt(good.length - 1)) : good.clone();
      for (int i = 0, start = 8192 + random.nextInt(good.length - 8192);
          round % 10 > 0 && i < 64 && start + i < bad.length;
          i++) {
        bad[start + i] = (byte) random.nextInt();
      }
      Path copy = Files.createDirectory(directory.resolve("damaged" + round));
      Files.write(copy.resolve("data.mdb"), bad);
      try (Database damaged = Database.open(copy)) {
        damaged.check(true, settings());
        assertThat(dump(damaged)).as("round %d hit unused bytes", round).isEqualTo(dump(database));
      } catch (QuadlogException e) {
        found++;
      }
    }
    assertThat(found).isGreaterThan(60);
  }

  private static void assertWhole(Path path) {
    try (Database copy = Database.open(path)) {
      assertThat(copy.check(true, settings()))
          .extracting(Integrity.Report::statements, Integrity.Report::derivedTriples)
          .containsExactly(7L, 8L);
      assertThat(dump(copy))
          .anyMatch(
              line ->
                  line.contains(
                      "<<( <http://e/a> <http://e/p> <<( <http://e/b> <http://e/q> \"x\"@en )>>"
                          + " )>>"))
          .anyMatch(line -> line.contains("\"07\""))
          .anyMatch(line -> line.length() > 10_000);
      assertThat(copy.prefixes()).isEqualTo(Map.of("", "http://e/"));
      update(copy, "INSERT DATA { :a :p [] }");
      assertThat(copy.why(SourceText.of("fact", "degree(:a, 6)"), settings()).text())
          .contains("people.dl:4");
      copy.check(true, settings());
    }
  }

  private byte[] backup() throws IOException {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    database.backup(out, new Cancellation());
    return out.toByteArray();
  }

  private static void restore(byte[] backup, Path target, boolean force) {
    Backups.restore("b", new ByteArrayInputStream(backup), target, force, new Cancellation());
  }

  private static void update(Database target, String request) {
    target.update(
        new PreparedUpdate(SourceText.of("update", "PREFIX : <http://e/> " + request)), settings());
  }

  private static List<String> dump(Database source) {
    List<String> lines = new ArrayList<>();
    source.dump(
        quad -> lines.add(NodeFmtLib.strNT(quad.asTriple()) + quad.getGraph()),
        true,
        new Cancellation());
    return lines;
  }

  private static Settings settings() {
    return Settings.of(new Cancellation());
  }
}
