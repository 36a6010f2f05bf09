package dev.quadlog.storage.lmdb;

import dev.quadlog.common.FileRights;
import dev.quadlog.common.QuadlogException;
import dev.quadlog.common.StoreFiles;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import org.apache.commons.lang3.SystemUtils;

/**
 * Puts a new data file in the place of a store's, beside other processes and safe against a kill.
 *
 * <p>The one step that counts is the renaming of the draft, inside the store, to {@code
 * replacement}. Whoever sees that name finishes the job before going on: moves the data file up,
 * and deletes LMDB's lock file, which describes the old one. Open transactions read on in the old
 * file, and each new one notices the change and opens the store again.
 */
public final class Replacement {
  private static final String DRAFT = "replacing";
  private static final String READY = "replacement";

  private Replacement() {}

  public static Draft begin(Path store) throws IOException {
    recover(store);
    Draft draft = Draft.claim(store.resolve(DRAFT));
    try {
      // The rights come before the data, and let the store's owner clear what a kill leaves.
      FileRights.copy(store, draft.directory());
      Path data = store.resolve(StoreFiles.DATA);
      // On Windows the file must be made sparse, which is left to its environment.
      if (Files.isWritable(data) && !SystemUtils.IS_OS_WINDOWS) {
        FileRights.copy(data, draft.directory().resolve(StoreFiles.DRAFT_LOCK));
        FileRights.copy(data, Files.createFile(draft.directory().resolve(StoreFiles.DATA)));
      }
      return draft;
    } catch (IOException e) {
      draft.close();
      throw e;
    }
  }

  /**
   * The caller should hold the store's write lock, and must have closed the draft's environment.
   */
  public static void install(Draft draft, Path store) throws IOException {
    FileRights.copy(store.resolve(StoreFiles.DATA), draft.directory().resolve(StoreFiles.DATA));
    synchronized (Environment.OPEN) {
      draft.rename(store.resolve(READY));
      finish(store);
    }
  }

  static boolean isUnderWay(Path store) {
    return Files.exists(store.resolve(READY).resolve(StoreFiles.DRAFT_LOCK));
  }

  /** Whether a file in a store's directory is one that a replacement makes. */
  public static boolean owns(Path file) {
    return file.endsWith(DRAFT) || file.endsWith(READY);
  }

  /** Finishes or clears what a killed process has left. */
  public static void recover(Path store) {
    synchronized (Environment.OPEN) {
      try {
        if (Files.isWritable(store)) {

          Draft.sweep(store.resolve(DRAFT));
        }
        if (Files.isDirectory(store.resolve(READY))) {
          finishForAnother(store);
        }
      } catch (IOException e) {
        throw QuadlogException.of(
            "cannot finish an interrupted restore or compaction of " + store, e);
      }
    }
  }

  private static void finishForAnother(Path store) throws IOException {
    try (FileChannel lock =
        FileChannel.open(
            store.resolve(READY).resolve(StoreFiles.DRAFT_LOCK), StandardOpenOption.WRITE)) {
      lock.lock();
      if (isUnderWay(store)) {
        finish(store);
      }
    } catch (NoSuchFileException done) {
      store.resolve(READY).toFile().delete();
    }
  }

  private static void finish(Path store) throws IOException {
    Path data = store.resolve(READY).resolve(StoreFiles.DATA);
    if (Files.exists(data)) {
      Files.move(data, store.resolve(StoreFiles.DATA), StandardCopyOption.ATOMIC_MOVE);
    }
    Files.deleteIfExists(store.resolve(StoreFiles.LOCK));
    Draft.sync(store);
    Draft.remove(store.resolve(READY));
  }
}
