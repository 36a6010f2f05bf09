package dev.quadlog.datalog;

import dev.quadlog.common.Cancellation;
import dev.quadlog.common.MemoryBudget;
import dev.quadlog.common.Parallelism;
import dev.quadlog.common.Resources;
import dev.quadlog.common.Scratch;
import dev.quadlog.datalog.optimise.Rewrite;
import java.util.Set;

/**
 * How one program is run.
 *
 * @param memoryLimit the bytes that its tables and terms may take
 * @param scratch where a query or a single run puts the tables beyond that; it is cleared when the
 *     run is over
 * @param inference whether it sees the triples that stored rules derive
 */
public record Settings(
    Cancellation cancellation,
    long memoryLimit,
    Scratch scratch,
    Set<Rewrite> rewrites,
    boolean inference,
    Parallelism parallelism) {
  public Settings {
    rewrites = Set.copyOf(rewrites);
  }

  /** With inference, all rewrites, all cores and most of the heap. */
  public static Settings of(Cancellation cancellation) {
    long memory = MemoryBudget.defaultLimit();
    return new Settings(
        cancellation,
        memory,
        new Scratch(Scratch.defaultLimit(memory)),
        Rewrite.all(),
        true,
        Parallelism.allCores());
  }

  public Settings withRewrites(Set<Rewrite> others) {
    return new Settings(cancellation, memoryLimit, scratch, others, inference, parallelism);
  }

  public Settings withInference(boolean other) {
    return new Settings(cancellation, memoryLimit, scratch, rewrites, other, parallelism);
  }

  public Settings withParallelism(Parallelism other) {
    return new Settings(cancellation, memoryLimit, scratch, rewrites, inference, other);
  }

  public Resources resources() {
    return new Resources(cancellation, memoryLimit, parallelism);
  }

  MemoryBudget budget() {
    return new MemoryBudget(memoryLimit, scratch);
  }
}
