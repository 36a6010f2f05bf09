package dev.quadlog.common;

import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** A request to stop, which any thread may make and every long loop polls. */
public final class Cancellation {
  private volatile @Nullable String reason;

  public void cancel(String reason) {
    this.reason = reason;
  }

  /** Cancels once {@code timeout} has passed. */
  public void cancelAfter(Duration timeout) {
    long millis = timeout.toMillis();
    String limit = millis % 1000 == 0 ? millis / 1000 + " s" : millis + " ms";
    CompletableFuture.delayedExecutor(millis, TimeUnit.MILLISECONDS, Runnable::run)
        .execute(() -> cancel("timed out after " + limit));
  }

  /** Throws if the work is to stop. Costs one volatile read. */
  public void check() {
    String why = reason;
    if (why != null) {
      throw new QuadlogException(why);
    }
  }
}
