package dev.quadlog.storage.lmdb;

import dev.quadlog.common.QuadlogException;
import dev.quadlog.common.StoreFiles;
import java.nio.file.Path;
import org.lmdbjava.LmdbException;
import org.lmdbjava.LmdbNativeException;

/** Words LMDB's error codes. */
final class LmdbFailures {
  private LmdbFailures() {}

  static QuadlogException of(Path directory, LmdbException cause) {
    int code = cause instanceof LmdbNativeException failed ? failed.getResultCode() : 0;
    String reason =
        switch (code) {
          // MDB_PAGE_NOTFOUND, MDB_CORRUPTED, MDB_VERSION_MISMATCH and MDB_INVALID.
          case -30797, -30796, -30794, -30793 ->
              throw Environment.corrupt(directory, StoreFiles.DATA + " is not as LMDB wrote it");
          case -30790 -> "it has %s readers already".formatted(Environment.MAX_READERS);
          case -30792, -30785 -> "it has outgrown the address space that the system grants";
          // A short write, which is how a disk begins to be full, comes as EIO.
          case 5 -> "the disk is full, or has failed";
          // A reader locks the byte at its process id.
          case 11 ->
              "another process with the id %s has it open, as happens in two containers; give them one namespace of process ids, as with docker run --pid=container:NAME"
                  .formatted(ProcessHandle.current().pid());
          case 27, 28, 122 -> "the disk is full, or a limit on its use is reached";
          case 13, 30 -> "permission denied";
          default -> String.valueOf(cause.getMessage());
        };
    return new QuadlogException(
        QuadlogException.Blame.STORE, "cannot use the store " + directory + ": " + reason, cause);
  }
}
