package dev.quadlog.common;

/**
 * How a call divides its work.
 *
 * @param threads how many threads may work for the call at once, the caller's included
 * @param morselRows the most rows that a thread takes at a time. Work on fewer rows than this is
 *     not shared out, so tests set it low to make small inputs run on several threads.
 */
public record Parallelism(int threads, int morselRows) {
  public static final int MAX_THREADS = 256;
  private static final int MORSEL_ROWS = 4096;

  public Parallelism {
    if (threads < 1 || threads > MAX_THREADS) {
      throw new IllegalArgumentException("the number of threads must be from 1 to " + MAX_THREADS);
    }
  }

  public static Parallelism of(int threads) {
    return new Parallelism(threads, MORSEL_ROWS);
  }

  public static Parallelism allCores() {
    return of(Math.min(MAX_THREADS, Runtime.getRuntime().availableProcessors()));
  }

  public Parallelism oneThread() {
    return new Parallelism(1, morselRows);
  }
}
