package dev.quadlog.common;

import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A request to stop, which any thread may make and every long loop polls. */
public final class Cancellation {
  private volatile @Nullable String reason;
  private boolean committing;
  private final @Nullable Runnable onLongWait;

  private final @Nullable Cancellation parent;

  public Cancellation() {
    this(null, null);
  }

  /** With a way to tell the user that the work {@link #waitsFor} another. */
  public Cancellation(Runnable onLongWait) {
    this(onLongWait, null);
  }

  private Cancellation(@Nullable Runnable onLongWait, @Nullable Cancellation parent) {
    this.onLongWait = onLongWait;
    this.parent = parent;
  }

  /** For a part of the work, which stops with the whole and can also be stopped alone. */
  public Cancellation child() {
    return new Cancellation(null, this);
  }

  /** Takes a lock, and tells the user if that takes long. */
  public <T> T waitsFor(Supplier<T> lock) {
    if (onLongWait == null) {
      return lock.get();
    }
    CompletableFuture<Void> notice =
        CompletableFuture.runAsync(
            onLongWait, CompletableFuture.delayedExecutor(1, TimeUnit.SECONDS, Runnable::run));
    try {
      return lock.get();
    } finally {
      notice.cancel(false);
    }
  }

  /** Asks the work to stop, and says whether that was still possible. */
  public synchronized boolean cancel(String reason) {
    if (!committing) {
      this.reason = reason;
    }
    return !committing;
  }

  /** The last check before a commit. Later requests are refused, so none is reported in vain. */
  public synchronized void beginCommit() {
    check();
    committing = true;
  }

  /** Lets the work that follows a commit be stopped again. */
  public synchronized void endCommit() {
    committing = false;
  }

  /** Cancels once {@code timeout} has passed, unless the result is run before. */
  @SuppressWarnings("FutureReturnValueIgnored") // Cancelling cannot fail.
  public Runnable cancelAfter(Duration timeout) {
    long millis = timeout.toMillis();
    CompletableFuture<Boolean> ended =
        new CompletableFuture<Boolean>().orTimeout(millis, TimeUnit.MILLISECONDS);
    ended.exceptionally(late -> cancel(timedOut(timeout)));
    return () -> ended.complete(true);
  }

  public static String timedOut(Duration timeout) {
    long millis = timeout.toMillis();
    return "timed out after " + (millis % 1000 == 0 ? millis / 1000 + " s" : millis + " ms");
  }

  /** Throws if the work is to stop. Costs a volatile read or two. */
  public void check() {
    if (parent != null) {
      parent.check();
    }
    String why = reason;
    if (why != null) {
      throw new QuadlogException(QuadlogException.Blame.CANCELLATION, why, null);
    }
  }
}
