package dev.quadlog.storage;

import static java.util.Objects.requireNonNull;

import dev.quadlog.common.Cancellation;
import dev.quadlog.common.FileRights;
import dev.quadlog.common.QuadlogException;
import dev.quadlog.common.StoreFiles;
import dev.quadlog.storage.lmdb.Draft;
import dev.quadlog.storage.lmdb.KeyValues;
import dev.quadlog.storage.lmdb.Replacement;
import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;

/** Writes a store to one file, and makes a store of such a file. */
public final class Backups {
  private static final int BUFFER = 1 << 16;

  private Backups() {}

  /** A backup is of use only if it restores, so a store that is not sound gets none. */
  public static void write(Store store, OutputStream out, Cancellation cancellation)
      throws IOException {
    try (Snapshot snapshot = store.readVerified(cancellation)) {
      BackupFile.write(snapshot, new BufferedOutputStream(out, BUFFER), cancellation);
    }
  }

  /** An older file of that name stays until the new one is whole. */
  public static void write(Store store, Path file, Cancellation cancellation) {
    try {
      if (Files.isDirectory(file) || StoreFiles.includes(file)) {
        throw new QuadlogException(
            "cannot write the backup to "
                + file
                + ": it is "
                + (Files.isDirectory(file) ? "a directory" : "part of the store"));
      }
      if (Files.exists(file) && !Files.isRegularFile(file)) {
        try (OutputStream pipe = Files.newOutputStream(file)) {
          write(store, pipe, cancellation);
        }
      } else {
        replace(
            store, Files.exists(file) ? file.toRealPath() : file.toAbsolutePath(), cancellation);
      }
    } catch (IOException e) {
      throw QuadlogException.of("cannot write the backup " + file, e);
    }
  }

  private static void replace(Store store, Path file, Cancellation cancellation)
      throws IOException {
    // The name is fixed, so the next backup takes over what a killed one has left.
    Path draft = file.resolveSibling("." + file.getFileName() + ".part");
    try (FileChannel channel =
        FileChannel.open(
            StoreFiles.checked(draft), StandardOpenOption.CREATE, StandardOpenOption.WRITE)) {
      if (channel.tryLock() == null || !Files.exists(draft)) {
        throw new QuadlogException("another process is writing the backup " + file);
      }
      try {
        // A draft that a kill leaves must stay writable, so the rights of a read-only file come
        // last.
        if (Files.isWritable(file)) {
          FileRights.copy(file, draft);
        }
        write(store, Channels.newOutputStream(channel.truncate(0)), cancellation);
        FileRights.copy(file, draft);
        channel.force(true);
        cancellation.beginCommit();
        Files.move(draft, file, StandardCopyOption.ATOMIC_MOVE);
        Draft.sync(requireNonNull(file.getParent()));
      } finally {
        Files.deleteIfExists(draft);
      }
    }
  }

  /**
   * Makes a store appear, or with {@code force} replaces one, once the new one is whole and
   * checked.
   */
  public static Integrity.Report restore(
      String name, InputStream in, Path store, boolean force, Cancellation cancellation) {
    boolean exists = Files.exists(store);
    try {
      boolean occupied = exists && isOccupied(store, force);
      Files.createDirectories(requireNonNull(store.toAbsolutePath().normalize().getParent()));
      try (Draft draft = exists ? Replacement.begin(store) : Draft.claim(Store.draftOf(store))) {
        Integrity.Report report = fill(draft, name, in, cancellation);
        if (!exists) {
          cancellation.beginCommit();
          draft.moveTo(store);
        } else if (occupied || isOccupied(store, force)) {
          replace(draft, store, cancellation);
        } else {
          cancellation.beginCommit();
          Replacement.install(draft, store);
        }
        return report;
      }
    } catch (IOException e) {
      throw QuadlogException.of("cannot restore " + name + " to " + store, e);
    }
  }

  /** Whether a directory that exists has a store, which must then be one that may be replaced. */
  private static boolean isOccupied(Path store, boolean force) throws IOException {
    boolean occupied = Files.exists(store.resolve(StoreFiles.DATA));
    if (occupied && !force) {
      throw new QuadlogException("there is a store at " + store + " already; --force replaces it");
    }
    if (!occupied && !Store.isVacant(store)) {
      throw new QuadlogException(
          store + " is not a Quadlog store; name a store, or a new or empty directory");
    }
    return occupied;
  }

  private static Integrity.Report fill(
      Draft draft, String name, InputStream in, Cancellation cancellation) throws IOException {
    try (Store fresh = new Store(draft.directory())) {
      try (KeyValues map = fresh.begin(true)) {
        BackupFile.read(name, new BufferedInputStream(in, BUFFER), map, cancellation);
        map.commit();
      }
      return fresh.check(cancellation);
    }
  }

  /** Waits for the old store's writer, unless the store is too broken to have one. */
  private static void replace(Draft draft, Path store, Cancellation cancellation)
      throws IOException {
    Store old;
    try {
      old = new Store(store);
    } catch (QuadlogException broken) {
      cancellation.beginCommit();
      Replacement.install(draft, store);
      return;
    }
    try (old) {
      KeyValues lock = old.begin(true);
      try (lock) {
        cancellation.beginCommit();
        Replacement.install(draft, store);
      }
    }
  }
}
