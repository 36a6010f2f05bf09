package dev.quadlog.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.quadlog.common.Cancellation;
import dev.quadlog.common.SourceText;
import dev.quadlog.datalog.Settings;
import dev.quadlog.sparql.Database;
import dev.quadlog.sparql.PreparedQuery;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Assertions;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Full disks, missing rights, damaged files and crowds, with real processes. */
class FaultsIT {
  private static final String COUNT = "SELECT (COUNT(*) AS ?n) { ?s ?p ?o }";

  @TempDir Path directory;
  private Shell shell;

  @BeforeEach
  void load() throws Exception {
    shell = Shell.in(directory);
    shell.out("load", "db", "data/rivers.ttl");
  }

  private Shell.Result sh(String script) throws Exception {
    return shell.startCommand(List.of("sh", "-c", script)).await();
  }

  /** A limit on the size of files stands in for the disk. */
  @Test
  void fullDiskLeavesTheStoreAsItWas() throws Exception {
    Files.writeString(
        directory.resolve("many.nt"),
        IntStream.range(0, 100_000)
            .mapToObj(
                i ->
                    "<e:s%d> <e:p> \"%s\" .\n"
                        .formatted(i, UUID.nameUUIDFromBytes(("" + i).getBytes(UTF_8))))
            .collect(joining()));
    Shell.Result result = sh("ulimit -f 4000; ./link load db many.nt");
    assertThat(result.status()).isOne();
    assertThat(result.err()).contains("the disk is full").hasLineCount(1);
    assertThat(shell.out("check", "db")).startsWith("ok: 41 triples");
  }

  @Test
  void migrationThatIsKilledOrRunsOutOfDiskLeavesTheOldStore() throws Exception {
    Path data = Files.createDirectory(directory.resolve("old")).resolve("data.mdb");
    byte[] released =
        Files.readAllBytes(
            Shell.HOME.resolve("sparql/src/test/resources/format-1-values/data.mdb"));
    Files.write(data, released);
    Files.writeString(
        directory.resolve("many.nt"),
        IntStream.range(0, 150_000)
            .mapToObj(
                i ->
                    "<e:s%d> <e:p> \"%s\" .\n"
                        .formatted(i, UUID.nameUUIDFromBytes(("" + i).getBytes(UTF_8))))
            .collect(joining()));
    assertThat(sh("ulimit -f 4000; ./link load old many.nt").err())
        .contains("the disk is full")
        .hasLineCount(1);
    assertThat(data).hasBinaryContent(released);

    Shell.Job load = shell.start("load", "old", "many.nt");
    while (directory.resolve("old/replacing/data.mdb").toFile().length() == 0) {
      assertThat(load.process().waitFor(5, TimeUnit.MILLISECONDS)).isFalse();
    }
    load.process().destroyForcibly().waitFor();
    assertThat(data).hasBinaryContent(released);
    assertThat(shell.out("check", "old")).startsWith("ok: 22 triples");
    assertThat(directory.resolve("old").toFile().list()).containsOnly("data.mdb", "lock.mdb");
  }

  @Test
  void backupGoesThroughAPipe() throws Exception {
    assertThat(sh("./link backup db - | ./link restore - copy").status()).isZero();
    assertThat(shell.out("dump", "copy")).isEqualTo(shell.out("dump", "db"));
  }

  @Test
  void cutFileAndStrangeDirectoryHaveMessagesOfTheirOwn() throws Exception {
    shell.out("backup", "db", "good");
    try (FileChannel data =
        FileChannel.open(directory.resolve("db/data.mdb"), StandardOpenOption.WRITE)) {
      data.truncate(data.size() / 2);
    }
    assertThat(shell.run("query", "db", COUNT).err()).contains("is corrupt: data.mdb is cut short");
    assertThat(shell.run("check", "data").err()).contains("data is not a Quadlog store");
    shell.out("restore", "good", "db", "--force");
    assertThat(shell.out("query", "db", COUNT)).isEqualTo("?n\n41\n");
  }

  @Test
  void readOnlyStoreCanBeQueriedAndNotChanged() throws Exception {
    // Root may write anything, unless it gives up that right.
    String user =
        "root".equals(System.getProperty("user.name"))
            ? "setpriv --bounding-set=-dac_override "
            : "";
    assumeTrue(sh(user + "true").status() == 0, "cannot drop the rights of root");
    Files.copy(
        Shell.HOME.resolve("sparql/src/test/resources/format-1-values/data.mdb"),
        Files.createDirectory(directory.resolve("old")).resolve("data.mdb"));
    sh("chmod -R a-w db old");
    try {
      assertThat(sh(user + "./link query db '" + COUNT + "'").out()).isEqualTo("?n\n41\n");
      assertThat(sh(user + "./link query old --no-inference '" + COUNT + "'").out())
          .isEqualTo("?n\n17\n");
      assertThat(sh(user + "./link update db 'CLEAR ALL'").err()).contains("it is read-only");
    } finally {
      sh("chmod -R u+w db old");
    }
  }

  @Test
  void readersSeeWholeCommitsBesideAWriterAndACompaction() throws Exception {
    try (Database database = Database.open(directory.resolve("db"))) {
      Shell.Job writer =
          shell.startCommand(
              List.of(
                  "sh",
                  "-ec",
                  "for i in 1 2 3; do ./link update db \"INSERT DATA { <e:$i> <e:p> 1, 2 }\" &"
                      + " ./link compact db; wait $!; done"));
      CyclicBarrier allReading = new CyclicBarrier(200);
      PreparedQuery count = PreparedQuery.of(SourceText.of("query", COUNT));
      Set<String> seen = ConcurrentHashMap.newKeySet();
      ExecutorService readers = Executors.newFixedThreadPool(allReading.getParties());
      Callable<Void> reader =
          () -> {
            database.query(
                count,
                Settings.of(new Cancellation()),
                rows -> {
                  Assertions.assertDoesNotThrow(() -> allReading.await(1, TimeUnit.MINUTES));
                  rows.next();
                  seen.add(rows.get(0).getLiteralLexicalForm());
                });
            return null;
          };
      for (boolean last = false; !last; ) {
        last = writer.process().waitFor(500, TimeUnit.MILLISECONDS);
        for (Future<Void> result :
            readers.invokeAll(Collections.nCopies(allReading.getParties(), reader))) {
          result.get();
        }
      }
      readers.shutdown();
      Shell.Result written = writer.await();
      assertThat(written.status()).as(written.err()).isZero();
      assertThat(seen).isSubsetOf("41", "43", "45", "47").contains("47");
    }
  }

  /** Each opening sweeps abandoned drafts, and must not take a new one for such. */
  @Test
  void compactionsSucceedBesideAProcessThatKeepsOpeningTheStore() throws Exception {
    Shell.Job compactions =
        shell.startCommand(List.of("sh", "-ec", "for i in 1 2 3 4; do ./link compact db; done"));
    while (compactions.process().isAlive()) {
      Database.open(directory.resolve("db")).close();
    }
    Shell.Result result = compactions.await();
    assertThat(result.status()).as(result.err()).isZero();
  }

  @Test
  void secondWriterSaysThatItWaits() throws Exception {
    Shell.Job second;
    try (Database database = Database.open(directory.resolve("db"));
        Database first = database.begin(new Cancellation())) {
      second = shell.start("update", "db", "INSERT DATA { <e:s> <e:p> 1 }");
      while (!Files.readString(second.err()).contains("Waiting for another writer")) {
        assertThat(second.process().waitFor(50, TimeUnit.MILLISECONDS)).isFalse();
      }
      first.commit();
    }
    assertThat(second.await().status()).isZero();
  }

  @Test
  void endlessTermIsRefusedUnderASmallHeap() throws Exception {
    Shell.Result result =
        sh("{ echo '<e:s> <e:p> \"\"\"'; yes; } | JAVA_OPTS=-Xmx48m ./link load db --format ttl -");
    assertThat(result.status()).isOne();
    assertThat(result.err())
        .contains("standard input:1: the next term has more than")
        .hasLineCount(1);
  }

  @Test
  void turkishLocaleAndLegacyFilesChangeNoAnswer() throws Exception {
    Files.write(
        directory.resolve("old.NT"), "<e:s> <e:p> \"Iié\" .\nbroken".getBytes("windows-1252"));
    Shell.Result result =
        sh(
            "export LC_ALL=tr_TR.ISO-8859-9 JAVA_OPTS=-Duser.language=tr; f=$(printf 'd\\303\\251"
                + " #1'); mkdir \"$f\"; mv old.NT \"$f\"; ./link load new \"$f\" --encoding"
                + " windows-1252 --lenient && ./link query new 'select distinct (concat(ucase(?o),"
                + " lcase(?o)) as ?x) { ?s ?p ?o } limit 1'; rm -r \"$f\"");
    assertThat(result.out()).isEqualTo("?x\n\"IIÉiié\"\n");
    assertThat(result.err()).contains("skipped dé #1/old.NT:2:1", "1 skipped line.");
  }
}
