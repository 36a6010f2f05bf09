package dev.quadlog.storage;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.quadlog.storage.lmdb.PlainFraming;
import dev.quadlog.storage.lmdb.Section;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class StoreTest {
  @TempDir Path directory;

  @Test
  void snapshotKeepsItsStateAndUncommittedChangesVanish() {
    try (Store store = Store.openOrCreate(directory)) {
      insert(store, 1);
      try (Snapshot before = store.read()) {
        insert(store, 2);
        try (Transaction abandoned = store.write()) {
          abandoned.triples().insert(3, 3, 3);
        }
        try (Store again = Store.open(directory);
            Snapshot after = again.read()) {
          assertThat(before.triples().size()).isEqualTo(1);
          assertThat(after.triples().size()).isEqualTo(2);
        }
      }
    }
  }

  @Test
  void threadsWriteInTurnWhileOthersRead() {
    try (Store store = Store.openOrCreate(directory)) {
      insert(store, 0);
      IntStream.rangeClosed(1, 6)
          .mapToObj(
              thread ->
                  CompletableFuture.runAsync(
                      () -> writeAndRead(store, thread), task -> new Thread(task).start()))
          .toList()
          .forEach(CompletableFuture::join);
      try (Snapshot snapshot = store.read()) {
        assertThat(snapshot.triples().size()).isEqualTo(61);
      }
    }
  }

  private static void writeAndRead(Store store, int thread) {
    for (int i = 0; i < 10; i++) {
      insert(store, thread * 100 + i);
      try (Snapshot snapshot = store.read()) {
        assertThat(snapshot.quads().size()).isEqualTo(snapshot.triples().size());
      }
    }
  }

  @Test
  void refusesAnotherFormatVersion() {
    try (Store store = Store.openOrCreate(directory)) {
      try (Transaction transaction = store.write()) {
        byte[] key = Section.FORMAT.key(0).array();
        transaction.map.use(new PlainFraming());
        transaction.map.put(key, transaction.map.get(key).putInt(8, 99).putInt(12, ~99).array());
        transaction.commit();
      }
      assertThatThrownBy(store::read).hasMessageContainingAll("format 99", "a newer Quadlog");
    }
  }

  @Test
  void leavesOtherDirectoriesAlone() throws IOException {
    Files.writeString(directory.resolve("notes.txt"), "mine");
    assertThatThrownBy(() -> Store.openOrCreate(directory))
        .hasMessageContaining("is not a Quadlog store");
    assertThatThrownBy(() -> Store.open(directory.resolve("none")))
        .hasMessageContaining("there is no store");
    assertThat(directory.toFile().list()).containsExactly("notes.txt");
  }

  private static void insert(Store store, long value) {
    try (Transaction transaction = store.write()) {
      transaction.triples().insert(value, value, value);
      transaction.quads().insert(value, value, value, value);
      transaction.commit();
    }
  }
}
