package dev.quadlog.storage.load;

import java.util.Locale;
import java.util.function.Consumer;

/** Passes the first few warnings on, and counts the rest. */
public final class CountedWarnings implements LoadListener {
  private static final int SHOWN = 10;

  private final Consumer<String> target;
  private long count;

  public CountedWarnings(Consumer<String> target) {
    this.target = target;
  }

  @Override
  public synchronized void warning(String message) {
    if (++count <= SHOWN) {
      target.accept(message);
    }
  }

  public synchronized long count() {
    return count;
  }

  /** Says how many were held back. */
  public synchronized void finish() {
    if (count > SHOWN) {
      target.accept(String.format(Locale.ROOT, "%,d more are not shown", count - SHOWN));
    }
  }
}
