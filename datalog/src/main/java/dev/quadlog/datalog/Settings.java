package dev.quadlog.datalog;

import dev.quadlog.common.Cancellation;
import dev.quadlog.common.MemoryBudget;
import dev.quadlog.datalog.rewrite.Rewrite;
import java.util.Set;

/**
 * How one program is run.
 *
 * @param memoryLimit the bytes that its tables and terms may take
 * @param inference whether it sees the triples that stored rules derive
 */
public record Settings(
    Cancellation cancellation, long memoryLimit, Set<Rewrite> rewrites, boolean inference) {
  public Settings {
    rewrites = Set.copyOf(rewrites);
  }

  /** With inference, all rewrites, and most of the heap. */
  public static Settings of(Cancellation cancellation) {
    return new Settings(cancellation, MemoryBudget.defaultLimit(), Rewrite.all(), true);
  }

  public Settings withRewrites(Set<Rewrite> others) {
    return new Settings(cancellation, memoryLimit, others, inference);
  }

  public Settings withInference(boolean other) {
    return new Settings(cancellation, memoryLimit, rewrites, other);
  }
}
