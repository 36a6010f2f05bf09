package dev.quadlog.common;

import java.io.IOException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.FileTime;
import java.util.Objects;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.stream.Stream;

/**
 * Keeps the files that users name apart from those of stores. Closing any descriptor of a lock file
 * drops all of the process's locks on it, after which two writers could commit at once. So each
 * path that a user gives is opened here, or checked here first.
 */
public final class StoreFiles {
  public static final String DATA = "data.mdb";
  public static final String LOCK = "lock.mdb";
  public static final String DRAFT_LOCK = "draft.lock";

  /** The identities of the files of open stores, which a hard link may give any name. */
  private static final Queue<Object> IN_USE = new ConcurrentLinkedQueue<>();

  private StoreFiles() {}

  /** What tells a file from one that takes its place; empty if there is none. */
  public static Optional<Object> identity(Path file) {
    try {
      BasicFileAttributes found = Files.readAttributes(file, BasicFileAttributes.class);
      return Optional.of(Objects.requireNonNullElse(found.fileKey(), found.creationTime()));
    } catch (IOException absent) {
      return Optional.empty();
    }
  }

  /** Notes the identity of a file that a store has opened, until it is {@link #closed}. */
  public static void opened(Object identity) {
    // A time of creation may be that of another file too.
    if (!(identity instanceof FileTime)) {
      IN_USE.add(identity);
    }
  }

  public static void closed(Object identity) {
    IN_USE.remove(identity);
  }

  /** Whether a path leads to a file of any store, through whichever links. */
  public static boolean includes(Path path) {
    Path real;
    try {
      real = path.toRealPath();
    } catch (IOException absent) {
      real = path;
    }
    return (Stream.of(DATA, LOCK, DRAFT_LOCK).anyMatch(real::endsWith)
            && Files.exists(real.resolveSibling(DATA)))
        || identity(path).filter(IN_USE::contains).isPresent();
  }

  /** Returns a path that may be read or written, and throws for any other. */
  public static Path checked(Path path) throws FileSystemException {
    if (includes(path)) {
      throw new FileSystemException(path.toString(), null, "it is part of a store");
    }
    return path;
  }
}
