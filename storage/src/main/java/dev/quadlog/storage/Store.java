package dev.quadlog.storage;

import dev.quadlog.common.Cancellation;
import dev.quadlog.common.QuadlogException;
import dev.quadlog.common.StoreFiles;
import dev.quadlog.storage.lmdb.Draft;
import dev.quadlog.storage.lmdb.Environment;
import dev.quadlog.storage.lmdb.KeyValues;
import dev.quadlog.storage.lmdb.NativeLibrary;
import dev.quadlog.storage.lmdb.Replacement;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;

/**
 * A directory with a dataset. Any number of threads and processes may read it while one writes.
 * Closing refuses new transactions; those that are open go on until they end.
 */
public final class Store implements AutoCloseable {
  private static final long MAX_CHUNK_BYTES = 1L << 30;

  private final Path directory;

  /** It gives way to another after a restore or a compaction. Guarded by this store. */
  private Environment environment;

  private boolean closed;

  Store(Path directory) {
    this.directory = directory;
    environment = Environment.acquire(directory);
  }

  /** Starts a thread that does the slow part of a process's first opening. */
  public static Thread prepareAhead() {
    return NativeLibrary.loadAhead();
  }

  /** Opens a store that exists, and otherwise creates nothing. */
  public static Store open(Path directory) {
    tidy(directory);
    if (!Files.exists(directory)) {
      throw noStore(directory);
    }
    if (!Files.isRegularFile(directory.resolve(StoreFiles.DATA))) {
      throw new QuadlogException(directory + " is not a Quadlog store");
    }
    return new Store(directory);
  }

  /** Opens a store, or prepares one in a new or empty directory. The first commit completes it. */
  public static Store openOrCreate(Path directory) {
    tidy(directory);
    if (!Files.exists(directory.resolve(StoreFiles.DATA))) {
      try {
        if (Files.exists(directory) && !isVacant(directory)) {
          throw new QuadlogException(
              directory + " is not a Quadlog store; name a store, or a new or empty directory");
        }
        createDurably(directory.toAbsolutePath());
      } catch (IOException e) {
        throw QuadlogException.of("cannot create the store " + directory, e);
      }
    }
    return new Store(directory);
  }

  private static void createDurably(Path directory) throws IOException {
    Path parent = directory.getParent();
    if (parent != null && !Files.isDirectory(directory)) {
      createDurably(parent);
      Files.createDirectories(directory);
      Draft.sync(parent);
    }
  }

  /** Where a restore builds a store whose directory does not exist yet. */
  static Path draftOf(Path directory) {
    Path store = directory.toAbsolutePath().normalize();
    return store.resolveSibling("." + store.getFileName() + ".restoring");
  }

  /** Clears what a killed restore has left, as far as this process may. */
  private static void tidy(Path directory) {
    try {
      if (Files.isWritable(draftOf(directory))) {
        Draft.sweep(draftOf(directory));
      }
    } catch (IOException e) {
      throw QuadlogException.of("cannot remove " + draftOf(directory), e);
    }
    Replacement.recover(directory);
    if (Files.exists(directory.resolve(StoreFiles.DATA))) {
      directory.resolve(StoreFiles.DRAFT_LOCK).toFile().delete();
    }
  }

  static boolean isVacant(Path directory) throws IOException {
    if (!Files.isDirectory(directory)) {
      return false;
    }
    // Another process may be creating the same store.
    try (Stream<Path> files = Files.list(directory)) {
      return files.allMatch(
          file ->
              file.endsWith(StoreFiles.LOCK)
                  || file.endsWith(StoreFiles.DATA)
                  || Replacement.owns(file));
    }
  }

  public Path directory() {
    return directory;
  }

  /** Whether this process may change the store as it is now. */
  public synchronized boolean isWritable() {
    return environment.isWritable();
  }

  /** Whether writers know of this process's readers, and so leave their pages alone. */
  public synchronized boolean isLocked() {
    return environment.isLocked();
  }

  public long sizeOnDisk() {
    return directory.resolve(StoreFiles.DATA).toFile().length();
  }

  /** The store as of the last commit. */
  public Snapshot read() {
    return read(false);
  }

  /** Throws unless the store is sound. */
  public Integrity.Report check(Cancellation cancellation) {
    try (Snapshot snapshot = read(true)) {
      return Integrity.check(snapshot, directory, cancellation);
    }
  }

  /** As {@link #read}, after a {@link #check} of that state. */
  Snapshot readVerified(Cancellation cancellation) {
    Snapshot snapshot = read(true);
    try {
      Integrity.check(snapshot, directory, cancellation);
      return snapshot;
    } catch (RuntimeException e) {
      snapshot.close();
      throw e;
    }
  }

  private Snapshot read(boolean wary) {
    KeyValues map = begin(false);
    try {
      if (wary) {
        map.verifyPages();
      }
      if (Format.isBlank(map)) {
        throw noStore(directory);
      }
      return new Snapshot(map, Format.open(map, directory));
    } catch (RuntimeException e) {
      map.close();
      throw e;
    }
  }

  /** Begins the one write transaction, once any other has ended. */
  public Transaction write() {
    return write(new Cancellation());
  }

  /**
   * As {@link #write()}. Only the wait for a writer of this JVM can be cancelled. A store of an
   * older format is first copied to the current one, and the copy replaces it at the commit.
   */
  public Transaction write(Cancellation cancellation) {
    return write(false, cancellation);
  }

  /** Begins a transaction on a compact copy, which replaces the store at the commit. */
  Transaction rewrite(Cancellation cancellation) {
    return write(true, cancellation);
  }

  /** The heap that a load or a compaction fills before it spills. */
  public static long chunkBytes() {
    return Math.min(MAX_CHUNK_BYTES, Runtime.getRuntime().maxMemory() / 3);
  }

  private Transaction write(boolean toCopy, Cancellation cancellation) {
    KeyValues map = cancellation.waitsFor(() -> begin(true, cancellation));
    try {
      if (!Files.exists(directory.resolve(StoreFiles.DATA))) {
        throw new QuadlogException("the store " + directory + " was removed meanwhile; try again");
      }
      if (Format.isBlank(map)) {
        syncEntries();
        Format.initialize(map);
      }
      int version = Format.open(map, directory);
      return toCopy || version != Format.VERSION
          ? Compaction.begin(directory, new Snapshot(map, version), cancellation)
          : new Transaction(map, null);
    } catch (RuntimeException e) {
      map.close();
      throw e;
    }
  }

  /** A commit syncs the data file, and not the directory that names it. */
  private void syncEntries() {
    try {
      Draft.sync(directory);
    } catch (IOException e) {
      throw QuadlogException.of("cannot create the store " + directory, e);
    }
  }

  /** Completes a store that was only prepared, as an empty one. */
  public void complete() {
    try (KeyValues map = begin(false)) {
      if (!Format.isBlank(map)) {
        return;
      }
    }
    try (Transaction first = write()) {
      first.commit();
    }
  }

  /**
   * Removes the files if nothing was ever committed to them. It holds the write lock meanwhile, so
   * that a waiting writer finds them gone and does not commit into the void.
   */
  public void removeIfBlank() {
    try (KeyValues map = begin(true)) {
      if (Format.isBlank(map)) {
        Files.deleteIfExists(directory.resolve(StoreFiles.DATA));
        Files.deleteIfExists(directory.resolve(StoreFiles.LOCK));
      }
    } catch (IOException e) {
      throw QuadlogException.of("cannot remove the unfinished store " + directory, e);
    }
  }

  KeyValues begin(boolean write) {
    return begin(write, new Cancellation());
  }

  private KeyValues begin(boolean write, Cancellation cancellation) {
    while (true) {
      Environment current = pin();
      try {
        KeyValues map = current.begin(write, cancellation);
        // A writer asks once it has the lock, since whoever held that may have replaced the store.
        if (!current.isReplaced()) {
          return map;
        }
        map.close();
        reopen(current);
      } finally {
        current.release();
      }
    }
  }

  private synchronized Environment pin() {
    if (closed) {
      throw new IllegalStateException("the store is closed");
    }
    return environment.retain();
  }

  private synchronized void reopen(Environment replaced) {
    if (!closed && environment.equals(replaced)) {
      environment = Environment.acquire(directory);
      replaced.release();
    }
  }

  private static QuadlogException noStore(Path directory) {
    return new QuadlogException("there is no store at " + directory + "; load data to create one");
  }

  @Override
  public synchronized void close() {
    if (!closed) {
      closed = true;
      environment.release();
    }
  }
}
