package dev.quadlog.common;

/** The heap that one query may fill. Structures that grow with the data charge it beforehand. */
public final class MemoryBudget {
  private final long limit;
  private long used;

  public MemoryBudget(long limit) {
    this.limit = limit;
  }

  /** Leaves a third of the heap for everything that is not charged. */
  public static long defaultLimit() {
    return Runtime.getRuntime().maxMemory() / 3 * 2;
  }

  /** Whether structures that only save work should give their memory back. */
  public boolean isTight() {
    return used > limit / 3;
  }

  public void charge(long bytes) {
    if (used + bytes > limit) {
      throw new QuadlogException(
          "the query needs more than its %s MiB of memory; narrow it, or allow more (JAVA_OPTS=-Xmx8g)"
              .formatted(limit >> 20));
    }
    used += bytes;
  }

  public void release(long bytes) {
    used -= bytes;
  }
}
