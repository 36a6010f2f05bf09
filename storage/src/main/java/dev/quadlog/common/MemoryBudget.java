package dev.quadlog.common;

import org.jspecify.annotations.Nullable;

/**
 * The heap that one evaluation may fill. Structures that grow with the data charge it beforehand.
 */
public final class MemoryBudget {
  private final @Nullable MemoryBudget whole;
  private final long limit;
  private long used;

  public MemoryBudget(long limit) {
    this(null, limit);
  }

  private MemoryBudget(@Nullable MemoryBudget whole, long limit) {
    this.whole = whole;
    this.limit = limit;
  }

  /** Leaves a third of the heap for everything that is not charged. */
  public static long defaultLimit() {
    return Runtime.getRuntime().maxMemory() / 3 * 2;
  }

  /** An account within this budget, for structures that are all dropped together. */
  public MemoryBudget portion() {
    return new MemoryBudget(this, limit);
  }

  /** Whether structures that only save work should give their memory back. */
  public boolean isTight() {
    return whole != null ? whole.isTight() : used > limit / 3;
  }

  public long used() {
    return used;
  }

  public void charge(long bytes) {
    if (whole != null) {
      whole.charge(bytes);
    } else if (used + bytes > limit) {
      throw new QuadlogException(
          QuadlogException.Blame.MEMORY,
          "the evaluation needs more than its %s MiB of memory; narrow it, or allow more (JAVA_OPTS=-Xmx8g)"
              .formatted(limit >> 20),
          null);
    }
    used += bytes;
  }

  public void release(long bytes) {
    used -= bytes;
    if (whole != null) {
      whole.release(bytes);
    }
  }

  public void releaseAll() {
    release(used);
  }
}
