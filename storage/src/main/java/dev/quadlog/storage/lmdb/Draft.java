package dev.quadlog.storage.lmdb;

import static java.util.Objects.requireNonNull;

import dev.quadlog.common.QuadlogException;
import dev.quadlog.common.StoreFiles;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.commons.lang3.SystemUtils;
import org.jspecify.annotations.Nullable;

/**
 * A directory in which a store is being built. Its builder locks a file in it, and the system frees
 * that lock when a process dies, so a draft without a lock is a leftover.
 */
public final class Draft implements AutoCloseable {

  /** Those of this JVM, which must not open a second channel: closing it would free the lock. */
  private static final Set<Path> OURS = ConcurrentHashMap.newKeySet();

  private final Path directory;
  private final FileChannel lock;

  private boolean moved;

  private Draft(Path directory, FileChannel lock) {
    this.directory = directory;
    this.lock = lock;
  }

  /** Makes the directory, in the place of any leftover. */
  public static Draft claim(Path path) throws IOException {
    Path directory = path.toAbsolutePath().normalize();
    synchronized (OURS) {
      // Until its file is locked, a new draft looks like a leftover, and another process may sweep
      // it.
      FileChannel lock = null;
      while (lock == null) {
        sweep(directory);
        try {
          Files.createDirectory(directory);
        } catch (FileAlreadyExistsException e) {
          throw new QuadlogException(
              "another process is restoring or compacting this store; try again when it is done",
              e);
        }
        lock = lockNew(directory.resolve(StoreFiles.DRAFT_LOCK));
      }
      OURS.add(directory);
      return new Draft(directory, lock);
    }
  }

  /** Null if the file was swept away before it was locked. */
  private static @Nullable FileChannel lockNew(Path file) throws IOException {
    FileChannel lock;
    try {
      lock = FileChannel.open(file, StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE);
    } catch (NoSuchFileException swept) {
      return null;
    }
    Optional<Object> created = StoreFiles.identity(file);
    lock.lock();
    if (created.isEmpty() || !created.equals(StoreFiles.identity(file))) {
      lock.close();
      return null;
    }
    return lock;
  }

  /** Removes a draft whose builder has died, if there is one. */
  public static void sweep(Path path) throws IOException {
    Path directory = path.toAbsolutePath().normalize();
    synchronized (OURS) {
      if (!Files.isDirectory(directory) || OURS.contains(directory)) {
        return;
      }
      Path file = directory.resolve(StoreFiles.DRAFT_LOCK);
      Optional<Object> found = StoreFiles.identity(file);
      try (FileChannel lock = FileChannel.open(file, StandardOpenOption.WRITE)) {
        if (lock.tryLock() != null
            && found.isPresent()
            && found.equals(StoreFiles.identity(file))) {
          remove(directory);
        }
      } catch (NoSuchFileException unlocked) {
        // The file comes first and goes last, so this removes the directory unless a builder is at
        // work.
        directory.toFile().delete();
      }
    }
  }

  /** Deletes only what a draft can hold. */
  static void remove(Path directory) throws IOException {
    for (String name : List.of(StoreFiles.DATA, StoreFiles.LOCK, StoreFiles.DRAFT_LOCK)) {
      Files.deleteIfExists(directory.resolve(name));
    }
    Files.deleteIfExists(directory);
  }

  public Path directory() {
    return directory;
  }

  /** Becomes a store where there is nothing yet. */
  public void moveTo(Path store) throws IOException {
    rename(store);
    Files.deleteIfExists(store.resolve(StoreFiles.DRAFT_LOCK));
  }

  void rename(Path target) throws IOException {
    Files.move(directory, target, StandardCopyOption.ATOMIC_MOVE);
    moved = true;
    sync(requireNonNull(target.toAbsolutePath().getParent()));
  }

  /** Makes a directory's entries durable, where the system can. */
  public static void sync(Path directory) throws IOException {
    // Windows cannot open a directory, and needs no sync of one.
    if (!SystemUtils.IS_OS_WINDOWS && Files.isReadable(directory)) {
      try (FileChannel entries = FileChannel.open(directory)) {
        entries.force(true);
      } catch (IOException e) {
        // This is how a file system says that it does not sync directories.
        if (!"Invalid argument".equals(e.getMessage())) {
          throw e;
        }
      }
    }
  }

  @Override
  public void close() throws IOException {
    synchronized (OURS) {
      try (lock) {
        if (!moved) {
          remove(directory);
        }
      } finally {
        OURS.remove(directory);
      }
    }
  }
}
