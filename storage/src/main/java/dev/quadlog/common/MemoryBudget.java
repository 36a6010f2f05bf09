package dev.quadlog.common;

import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * The heap that one evaluation may fill. Structures that grow with the data charge it beforehand.
 * Threads may share it.
 */
public final class MemoryBudget {
  /** Threads contend for the counter, so a loop gathers about this many bytes before it charges. */
  public static final long SMALL_CHARGE = 1 << 13;

  private final @Nullable MemoryBudget whole;
  private final long limit;
  private final Scratch scratch;
  private final AtomicLong used = new AtomicLong();

  /** With nowhere to spill. */
  public MemoryBudget(long limit) {
    this(limit, new Scratch(0));
  }

  public MemoryBudget(long limit, Scratch scratch) {
    this(null, limit, scratch);
  }

  private MemoryBudget(@Nullable MemoryBudget whole, long limit, Scratch scratch) {
    this.scratch = scratch;
    this.whole = whole;
    this.limit = limit;
  }

  /** Leaves a third of the heap for everything that is not charged. */
  public static long defaultLimit() {
    return Runtime.getRuntime().maxMemory() / 3 * 2;
  }

  /** An account within this budget, for structures that are all dropped together. */
  public MemoryBudget portion() {
    return new MemoryBudget(this, limit, scratch);
  }

  /** Whether structures that only save work should give their memory back. */
  public boolean isTight() {
    return whole != null ? whole.isTight() : used() > limit / 3;
  }

  /**
   * Whether something of this size belongs in the {@link #scratch}. Half the budget is left for
   * what cannot go there.
   */
  public boolean shouldSpill(long bytes) {
    return scratch.isAllowed() && !hasRoom(bytes);
  }

  /** Whether something that only saves work may take this much. */
  public boolean hasRoom(long bytes) {
    return whole != null ? whole.hasRoom(bytes) : bytes <= limit / 2 - used();
  }

  /** What one sort or grouping may hold in the heap before it works in parts. */
  public long operatorShare() {
    return scratch.isAllowed() ? limit / 4 : Long.MAX_VALUE;
  }

  public Scratch scratch() {
    return scratch;
  }

  public long limit() {
    return limit;
  }

  public long used() {
    return used.get();
  }

  public void charge(long bytes) {
    if (whole != null) {
      whole.charge(bytes);
      used.addAndGet(bytes);
    } else if (used.addAndGet(bytes) > limit) {
      used.addAndGet(-bytes);
      throw new QuadlogException(
          QuadlogException.Blame.MEMORY,
          "the evaluation needs more than its %s MiB of memory; narrow it, or allow more (JAVA_OPTS=-Xmx8g)"
              .formatted(limit >> 20),
          null);
    }
  }

  public void release(long bytes) {
    used.addAndGet(-bytes);
    if (whole != null) {
      whole.release(bytes);
    }
  }

  public void releaseAll() {
    release(used());
  }
}
