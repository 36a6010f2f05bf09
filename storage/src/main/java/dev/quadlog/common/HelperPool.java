package dev.quadlog.common;

import java.util.concurrent.Executor;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * The helper threads of the process, which all runs share. They are made when first needed and end
 * after an idle minute.
 */
final class HelperPool {
  /** Room for deep plans. Only the part that is used takes memory. */
  private static final long STACK_BYTES = 256L << 20;

  private static final int CORES = Runtime.getRuntime().availableProcessors();

  /** The helpers at work, less the threads that wait for them. */
  private static final AtomicInteger BUSY = new AtomicInteger();

  private static final Executor THREADS =
      Executors.newCachedThreadPool(
          task -> {
            Thread thread = new Thread(null, task, "quadlog-helper", STACK_BYTES);
            thread.setDaemon(true);
            return thread;
          });

  private HelperPool() {}

  /**
   * Reserves a helper, unless they fill the cores already. A run that asks for more threads than
   * there are cores gets them.
   */
  static boolean reserve(int threadsOfRun) {
    int limit = Math.max(CORES, threadsOfRun) - 1;
    return BUSY.get() < limit && BUSY.getAndUpdate(busy -> busy < limit ? busy + 1 : busy) < limit;
  }

  /** Ends a reservation, or lends the core of a thread that is about to wait. */
  static void giveBack() {
    BUSY.decrementAndGet();
  }

  /** Takes a lent core back. */
  static void reclaim() {
    BUSY.incrementAndGet();
  }

  static void execute(Runnable task) {
    THREADS.execute(task);
  }
}
