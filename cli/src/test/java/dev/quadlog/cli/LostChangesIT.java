package dev.quadlog.cli;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.quadlog.api.Options;
import dev.quadlog.api.Quadlog;
import dev.quadlog.api.Results;
import dev.quadlog.api.Rules;
import dev.quadlog.api.Transaction;
import java.net.http.HttpResponse;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Assertions;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Ways to lose a commit, or to keep a damaged store, with real processes. */
class LostChangesIT {
  private static final String COUNT = "SELECT (COUNT(*) AS ?n) { ?s ?p ?o }";

  @TempDir Path directory;
  private Shell shell;
  private Path store;

  @BeforeEach
  void load() throws Exception {
    shell = Shell.in(directory);
    store = directory.resolve("db");
    shell.out("load", "db", "data/rivers.ttl");
  }

  private Shell.Result sh(String script) throws Exception {
    return shell.startCommand(List.of("sh", "-c", script)).await();
  }

  private static String insert(int number) {
    return "INSERT DATA { <e:s> <e:p> " + number + " }";
  }

  @Test
  void noPathOpensTheLockFile() throws Exception {
    Path folder = Files.createDirectory(directory.resolve("folder"));
    Files.writeString(folder.resolve("one.nt"), "<e:s> <e:p> <e:o> .");
    Files.createSymbolicLink(folder.resolve("store"), store);
    Path hard = Files.createLink(folder.resolve("hard.ttl"), store.resolve("lock.mdb"));
    Path soft = Files.createSymbolicLink(folder.resolve("soft.ttl"), store.resolve("lock.mdb"));
    Shell.Job second;
    try (Quadlog database = Quadlog.open(store)) {
      for (Path file : List.of(hard, soft, store.resolve("lock.mdb"), store.resolve("data.mdb"))) {
        String bind =
            "@bind(\"p\", \"csv\", \"%s\", \"%s\"). ?- p(X)."
                .formatted(file.getParent(), file.getFileName());
        List<Runnable> uses =
            List.of(
                () -> database.load(file),
                () -> database.update("LOAD <" + file.toUri() + ">"),
                () -> database.datalog(bind, Options.DEFAULT),
                () -> database.backup(file),
                () -> Rules.read(file),
                () -> Quadlog.restore(file, directory.resolve("copy"), false));
        uses.forEach(
            use -> assertThatThrownBy(use::run).hasMessageFindingMatch("part of (a|the) store"));
      }
      assertThat(sh("cp -al db twin").status()).isZero();
      assertThatThrownBy(() -> Quadlog.open(directory.resolve("twin")))
          .hasMessageContaining("has its files open as");
      try (Transaction first = database.begin()) {
        assertThat(first.load(folder).inserted()).isOne();
        second = shell.start("update", "db", insert(1));
        while (!Files.readString(second.err()).contains("Waiting for another writer")) {
          assertThat(second.process().waitFor(50, TimeUnit.MILLISECONDS)).isFalse();
        }
        first.commit();
      }
    }
    assertThat(second.await().status()).isZero();
    assertThat(shell.out("query", "db", COUNT)).isEqualTo("?n\n43\n");
    assertThat(sh("echo '.output db/data.mdb' | ./link shell db").err())
        .contains("part of a store");
  }

  @Test
  void removingTheLockFileErasesNoCommit() throws Exception {
    try (Quadlog database = Quadlog.open(store)) {
      database.update(insert(1));
      Files.delete(store.resolve("lock.mdb"));
      shell.out("update", "db", insert(2));
      database.update(insert(3));
      try (Transaction doomed = database.begin()) {
        doomed.update(insert(4));
        Files.delete(store.resolve("lock.mdb"));
        shell.out("update", "db", insert(5));
        assertThatThrownBy(doomed::commit).hasMessageContaining("was removed during the change");
      }
      database.update(insert(6));
    }
    assertThat(shell.out("query", "db", "SELECT ?o { <e:s> <e:p> ?o } ORDER BY ?o"))
        .isEqualTo("?o\n1\n2\n3\n5\n6\n");
    assertThat(shell.out("check", "db")).startsWith("ok");
  }

  @Test
  void serverWithoutTheLockWarnsAndGivesNoWrongCount() throws Exception {
    assumeTrue(sh("setpriv --bounding-set=-dac_override true").status() == 0, "needs root");
    Path launcher =
        Files.writeString(
            directory.resolve("humble"),
            "#!/bin/sh\nexec setpriv --bounding-set=-dac_override ./link \"$@\"\n");
    sh("chmod +x humble; chmod a-w db/lock.mdb");
    Shell humble = new Shell(directory, launcher, Map.of());
    assertThat(humble.run("serve", "db", "--port", "0", "--allow-update").err())
        .contains("it is read-only");
    try (Served server = Served.start(humble);
        Quadlog database = Quadlog.open(store)) {
      assertThat(Files.readString(server.job().err())).contains("cannot write db/lock.mdb");
      String product =
          "SELECT (COUNT(*) AS ?n) { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i FILTER (STR(?c) !="
              + " CONCAT(STR(?f), STR(?i), '!')) }";
      database.update(insert(0));
      for (int i = 0; i < 6; i++) {
        CompletableFuture<HttpResponse<String>> answer =
            CompletableFuture.supplyAsync(
                () ->
                    Assertions.assertDoesNotThrow(
                        () -> server.query(product, "Accept", "text/csv")));
        while (!answer.isDone()) {
          database.update(
              "DELETE { <e:s> <e:p> ?o } INSERT { <e:s> <e:p> ?next } WHERE { <e:s> <e:p> ?o BIND"
                  + " (?o + 1 AS ?next) }");
          Thread.sleep(20);
        }
        assertThat(answer.get().statusCode() + " " + answer.get().body())
            .matches("(?s)200 n\r\n74088\r\n|500 .*");
      }
      assertThat(server.query(product, "Accept", "text/csv").body()).isEqualTo("n\r\n74088\r\n");
    }
  }

  @Test
  void changedRuleTextIsFound() throws Exception {
    Files.writeString(
        directory.resolve("short.dl"), "short(R) :- <http://example.org/km>(R, K), K < 333.");
    shell.out("rules", "add", "db", "short.dl");
    Path data = store.resolve("data.mdb");
    Files.writeString(
        data, Files.readString(data, ISO_8859_1).replace("K < 333", "K < 733"), ISO_8859_1);
    for (String command :
        List.of(
            "check db",
            "backup db out",
            "compact db",
            "update db '" + insert(1) + "'",
            "serve db --port 0")) {
      assertThat(sh("./link " + command).err())
          .as(command)
          .contains("is corrupt: an entry does not have its checksum");
    }
  }

  @Test
  void freeListThatNamesALivePageIsFound() throws Exception {
    shell.out("update", "db", insert(1));
    Path data = store.resolve("data.mdb");
    ByteBuffer file = ByteBuffer.wrap(Files.readAllBytes(data)).order(ByteOrder.nativeOrder());
    // These are the places of the page size, the commit and the two roots in LMDB's meta pages.
    int pageSize = file.getInt(40);
    int meta = file.getLong(144) > file.getLong(pageSize + 144) ? 0 : pageSize;
    int freeList = (int) file.getLong(meta + 80) * pageSize;
    int firstFreePage = freeList + file.getShort(freeList + 16) + 3 * Long.BYTES;
    Files.write(data, file.putLong(firstFreePage, file.getLong(meta + 128)).array());
    assertThat(shell.run("check", "db").err()).contains("is corrupt: page " + freeList / pageSize);
    assertThat(shell.run("backup", "db", "out").err()).contains("is corrupt");
  }

  @Test
  void replacedFilesKeepOwnerAndMode() throws Exception {
    shell.out("backup", "db", "saved");
    sh("chmod 600 db/* saved; chown nobody db/* saved");
    Object owner = Files.getOwner(store.resolve("data.mdb"));
    assertThat(
            sh("./link backup db saved && ./link compact db && ./link restore saved db --force &&"
                    + " ./link stats db")
                .status())
        .isZero();
    for (String name : List.of("db/data.mdb", "db/lock.mdb", "saved")) {
      assertThat(
              PosixFilePermissions.toString(Files.getPosixFilePermissions(directory.resolve(name))))
          .as(name)
          .isEqualTo("rw-------");
      assertThat((Object) Files.getOwner(directory.resolve(name))).as(name).isEqualTo(owner);
    }
  }

  @Test
  void fullDiskGivesMessagesAndGetsItsSpaceBack() throws Exception {
    Files.createDirectory(directory.resolve("disk"));
    String mount = "unshare -rm sh -c 'mount -t tmpfs -o size=1m none disk && %s'";
    assumeTrue(sh(mount.formatted("true")).status() == 0, "cannot mount a small disk");
    Shell.Result result =
        sh(
            "seq 300000 | sed 's/.*/<e:s> <e:p> \"&&&\" ./' > many.nt; "
                + mount.formatted(
                    "cp -r db disk; ./link load disk/db many.nt; wc -c < disk/db/data.mdb; head -c"
                        + " 2m /dev/zero 2>/dev/null > disk/rest; ./link compact disk/db; ./link"
                        + " load disk/new data/rivers.ttl; ls disk disk/db; ./link check disk/db"));
    assertThat(result.err().lines())
        .hasSize(3)
        .allMatch(line -> line.matches("quadlog: .*(the disk is full|No space left).*"));
    assertThat(result.out())
        .startsWith(Files.size(store.resolve("data.mdb")) + "\n")
        .contains("disk:\ndb\nrest\n", "disk/db:\ndata.mdb\nlock.mdb\nok: 41 triples");
  }

  /** Holding the bytes of all ids is what a process with the same id in another container does. */
  @Test
  void processIdInUseIsExplained() throws Exception {
    try (FileChannel lock = FileChannel.open(store.resolve("lock.mdb"), StandardOpenOption.WRITE)) {
      lock.lock(1, Integer.MAX_VALUE, false);
      assertThat(shell.run("query", "db", COUNT).err())
          .contains("as happens in two containers")
          .hasLineCount(1);
    }
  }

  @Test
  void virtualThreadsCanWrite() throws Exception {
    assumeTrue(Runtime.version().feature() >= 21, "needs virtual threads");
    ExecutorService threads =
        (ExecutorService) Executors.class.getMethod("newVirtualThreadPerTaskExecutor").invoke(null);
    try (Quadlog database = Quadlog.open(store)) {
      Callable<Object> load = () -> database.load(directory.resolve("data/waters.ttl"));
      assertThat(threads.invokeAll(Collections.nCopies(40, load), 2, TimeUnit.MINUTES))
          .noneMatch(Future::isCancelled);
      try (Results rows = database.query("ASK { ?s ?p ?o }")) {
        assertThat(rows.next()).isTrue();
      }
    }
  }

  @Test
  void updatesOfMoreThanTheHeapHolds() throws Exception {
    Shell.Result result =
        sh(
            "export JAVA_OPTS=-Xmx48m; seq 600000 | sed 's/.*/<e:s&> <e:p> <e:o> <e:g> ./' | ./link"
                + " load db --format nq - && ./link update db 'COPY <e:g> TO <e:h> ; DROP GRAPH"
                + " <e:g> ; DELETE { GRAPH ?g { ?s ?p ?o } } INSERT { GRAPH <e:i> { ?s ?p ?t } }"
                + " WHERE { GRAPH ?g { ?s ?p ?o } BIND (STR(?s) AS ?t) }'");
    assertThat(result.status()).as(result.err()).isZero();
    assertThat(
            shell.out(
                "query",
                "db",
                "SELECT ?g (COUNT(*) AS ?n) { GRAPH ?g { ?s ?p ?o } FILTER (STR(?s) = ?o) } GROUP"
                    + " BY ?g"))
        .isEqualTo("?g\t?n\n<e:i>\t600000\n");
    assertThat(shell.out("check", "db")).startsWith("ok: 600,041 triples");
  }
}
