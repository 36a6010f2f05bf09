package dev.quadlog.api;

import static java.util.Objects.requireNonNull;

import dev.quadlog.common.Cancellation;
import dev.quadlog.common.MemoryBudget;
import dev.quadlog.common.Parallelism;
import dev.quadlog.common.Scratch;
import dev.quadlog.datalog.Settings;
import dev.quadlog.datalog.optimise.Rewrite;
import dev.quadlog.storage.load.LoadListener;
import java.time.Duration;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** How a call runs. Immutable. */
public final class Options {
  /**
   * No timeout, two thirds of the heap, all cores, derived triples in sight, and warnings dropped.
   */
  public static final Options DEFAULT =
      new Options(
          null,
          MemoryBudget.defaultLimit(),
          null,
          true,
          warning -> {},
          null,
          null,
          Parallelism.allCores());

  final @Nullable Duration timeout;
  final long memoryLimit;
  private final @Nullable Long diskLimit;
  final boolean inference;
  final Consumer<String> warnings;
  final @Nullable Cancellation cancellation;
  final @Nullable LoadListener progress;
  private final Parallelism parallelism;

  private Options(
      @Nullable Duration timeout,
      long memoryLimit,
      @Nullable Long diskLimit,
      boolean inference,
      Consumer<String> warnings,
      @Nullable Cancellation cancellation,
      @Nullable LoadListener progress,
      Parallelism parallelism) {
    this.timeout = timeout;
    this.memoryLimit = memoryLimit;
    this.diskLimit = diskLimit;
    this.inference = inference;
    this.warnings = warnings;
    this.cancellation = cancellation;
    this.progress = progress;
    this.parallelism = parallelism;
  }

  /** Fails a call after this long. For a query, that includes reading its results. */
  public Options withTimeout(Duration limit) {
    if (limit.isNegative() || limit.isZero()) {
      throw new IllegalArgumentException("the timeout must be above zero");
    }
    return new Options(
        limit, memoryLimit, diskLimit, inference, warnings, cancellation, progress, parallelism);
  }

  /** Bounds the bytes of heap that the tables and terms of one query or update take. */
  public Options withMemoryLimit(long bytes) {
    if (bytes <= 0) {
      throw new IllegalArgumentException("the memory limit must be above zero");
    }
    return new Options(
        timeout, bytes, diskLimit, inference, warnings, cancellation, progress, parallelism);
  }

  /**
   * Bounds the bytes that it spills to {@code java.io.tmpdir}, by default 16 times the memory. With
   * 0, nothing spills.
   */
  public Options withDiskLimit(long bytes) {
    if (bytes < 0) {
      throw new IllegalArgumentException("the disk limit must not be negative");
    }
    return new Options(
        timeout, memoryLimit, bytes, inference, warnings, cancellation, progress, parallelism);
  }

  /**
   * Bounds the threads that evaluate a call, the caller's included, to a number from 1 to 256.
   * Calls borrow the others from one pool, and only when there is enough to do. The answer is the
   * same for any number.
   */
  public Options withThreads(int threads) {
    return new Options(
        timeout,
        memoryLimit,
        diskLimit,
        inference,
        warnings,
        cancellation,
        progress,
        Parallelism.of(threads));
  }

  /** Shows or hides what stored rules derive. They are kept current either way. */
  public Options withInference(boolean shown) {
    return new Options(
        timeout, memoryLimit, diskLimit, shown, warnings, cancellation, progress, parallelism);
  }

  /**
   * Hands warnings, such as of an ill-typed literal, to a listener. A load calls it from a thread
   * of its own.
   */
  public Options withWarnings(Consumer<String> listener) {
    return new Options(
        timeout,
        memoryLimit,
        diskLimit,
        inference,
        requireNonNull(listener),
        cancellation,
        progress,
        parallelism);
  }

  Options cancelledBy(Cancellation other) {
    return new Options(
        timeout, memoryLimit, diskLimit, inference, warnings, other, progress, parallelism);
  }

  Options reportingTo(LoadListener listener) {
    return new Options(
        timeout, memoryLimit, diskLimit, inference, warnings, cancellation, listener, parallelism);
  }

  /** For one call. */
  Settings settings() {
    return new Settings(
        cancellation != null ? cancellation : new Cancellation(),
        memoryLimit,
        new Scratch(diskLimit != null ? diskLimit : Scratch.defaultLimit(memoryLimit)),
        Rewrite.all(),
        inference,
        parallelism);
  }

  LoadListener listener() {
    return progress != null
        ? progress
        : new LoadListener() {
          @Override
          public void warning(String message) {
            warnings.accept(message);
          }

          @Override
          public void skipped(String message) {
            warnings.accept("skipped " + message);
          }
        };
  }
}
