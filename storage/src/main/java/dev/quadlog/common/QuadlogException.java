package dev.quadlog.common;

import java.io.EOFException;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import org.jspecify.annotations.Nullable;

/** A failure whose message names the cause and can be shown to the user as it is. */
public class QuadlogException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  /** What is to blame. */
  public enum Blame {
    INPUT,
    CANCELLATION,
    MEMORY,
    STORE
  }

  private final Blame blame;

  public QuadlogException(String message) {
    this(message, null);
  }

  /** It has the blame of its cause, or else blames the input. */
  public QuadlogException(String message, @Nullable Throwable cause) {
    this(cause instanceof QuadlogException inner ? inner.blame : Blame.INPUT, message, cause);
  }

  public QuadlogException(Blame blame, String message, @Nullable Throwable cause) {
    super(message, cause);
    this.blame = blame;
  }

  public Blame blame() {
    return blame;
  }

  /** Words an I/O failure, whose own message is often no more than the path. */
  public static QuadlogException of(String action, IOException cause) {
    String reason;
    if (cause instanceof NoSuchFileException) {
      reason = "no such file or directory";
    } else if (cause instanceof AccessDeniedException) {
      reason = "permission denied";
    } else if (cause instanceof FileAlreadyExistsException) {
      reason = "a file is in the way";
    } else if (cause instanceof EOFException) {
      reason = "it ends too early";
    } else if (cause instanceof FileSystemException e && e.getReason() != null) {
      reason = e.getReason();
    } else {
      reason = String.valueOf(cause.getMessage());
    }
    return new QuadlogException(action + ": " + reason, cause);
  }
}
