package dev.quadlog.storage.lmdb;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Supplier;

/**
 * Begins and ends the write transactions of one environment. LMDB's write lock must be freed by the
 * system thread that took it, and a virtual thread may be on another one by then.
 */
final class WriterThread {
  private final ExecutorService thread =
      Executors.newSingleThreadExecutor(
          task -> {
            Thread platform = new Thread(task, "quadlog-writer");
            platform.setDaemon(true);
            return platform;
          });

  /** An interrupt does not end the wait, since the lock would then be taken for nobody. */
  <T> T call(Supplier<T> task) {
    try {
      return CompletableFuture.supplyAsync(task, thread).join();
    } catch (CompletionException e) {
      if (e.getCause() instanceof Error error) {
        throw error;
      }
      throw e.getCause() instanceof RuntimeException cause ? cause : e;
    }
  }

  void run(Runnable task) {
    call(
        () -> {
          task.run();
          return task;
        });
  }

  void close() {
    thread.shutdown();
  }
}
