package dev.quadlog.storage.lmdb;

import dev.quadlog.common.FileRights;
import dev.quadlog.common.QuadlogException;
import dev.quadlog.common.StoreFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.Optional;

/** LMDB's lock file, as one environment found it. Only LMDB ever opens it. */
final class LockFile {
  /** Its table of readers, and the first pages of a data file. */
  private static final long ROOM_NEEDED = 1 << 17;

  private final Path path;
  private final Optional<Object> before;

  /** Whether writers will know of this process's readers. */
  final boolean writable;

  private Optional<Object> identity = Optional.empty();

  /** Must come before LMDB opens the directory. */
  LockFile(Path directory) {
    path = directory.resolve(StoreFiles.LOCK);
    before = StoreFiles.identity(path);
    writable = Files.isWritable(before.isPresent() ? path : directory);
    // LMDB maps a new lock file without allocating it, so a full disk would kill the process.
    if (writable && path.toFile().length() == 0 && isFull(directory)) {
      throw new QuadlogException(
          QuadlogException.Blame.STORE,
          "cannot use the store " + directory + ": the disk is full",
          null);
    }
  }

  private static boolean isFull(Path directory) {
    return directory.toFile().getTotalSpace() > 0
        && directory.toFile().getUsableSpace() < ROOM_NEEDED;
  }

  /** LMDB has it open now. A new one gets the rights of the data, whoever has made it. */
  void opened() {
    identity = before.or(() -> StoreFiles.identity(path));
    identity.ifPresent(StoreFiles::opened);
    Path data = path.resolveSibling(StoreFiles.DATA);
    try {
      if (before.isEmpty() && identity.isPresent() && Files.isWritable(data)) {
        FileRights.copy(data, path);
      }
    } catch (IOException raced) {
      // Another user's process has made it, or has removed it again.
    }
  }

  /**
   * Whether another environment has this very file open, as through a hard link or a second mount.
   */
  boolean isSame(LockFile open) {
    return before.filter(found -> !(found instanceof FileTime)).isPresent()
        && before.equals(open.identity);
  }

  /** Whether it was removed, so that other processes lock another file. */
  boolean isLost() {
    return writable && !StoreFiles.identity(path).equals(identity);
  }

  void closed() {
    identity.ifPresent(StoreFiles::closed);
  }
}
