package dev.quadlog.common;

/**
 * What one call may use.
 *
 * @param memoryLimit the bytes of heap that its tables and terms may take
 */
public record Resources(Cancellation cancellation, long memoryLimit, Parallelism parallelism) {
  public Resources onOneThread() {
    return new Resources(cancellation, memoryLimit, parallelism.oneThread());
  }

  /** Threads for one run. */
  public Workers workers() {
    return new Workers(parallelism, cancellation);
  }
}
