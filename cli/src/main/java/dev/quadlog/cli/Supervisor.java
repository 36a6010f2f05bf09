package dev.quadlog.cli;

import dev.quadlog.cli.console.Console;
import dev.quadlog.common.Cancellation;
import dev.quadlog.common.QuadlogException;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * Runs a task on a thread with room for deep queries. Ctrl-C asks it to stop. If it does not stop
 * when asked, as inside a runaway regular expression, the process ends without it.
 */
final class Supervisor {
  private static final long STACK_BYTES = 256L << 20;
  private static final long POLL_MILLIS = 100;
  private static final long GRACE_MILLIS = 1000;

  private Supervisor() {}

  /** What the task threw, if anything. */
  static Optional<Throwable> run(Task task, Console console) {
    Cancellation cancellation = console.cancellation();
    AtomicReference<@Nullable Throwable> failure = new AtomicReference<>();
    Runnable work =
        () -> {
          task.run(console, cancellation);
          console.flush();
        };
    Thread worker = new Thread(null, work, "quadlog", STACK_BYTES);
    worker.setDaemon(true);
    worker.setUncaughtExceptionHandler((unused, thrown) -> failure.set(thrown));
    Runtime.getRuntime()
        .addShutdownHook(
            new Thread(
                () -> {
                  if (!task.stopsItself()) {
                    interrupt(worker, cancellation, console);
                  }
                }));
    worker.start();
    while (isAliveAfter(worker, POLL_MILLIS)) {
      try {
        cancellation.check();
      } catch (QuadlogException reason) {
        if (isAliveAfter(worker, GRACE_MILLIS)) {
          return Optional.of(reason);
        }
      }
    }
    return Optional.ofNullable(failure.get());
  }

  private static void interrupt(Thread worker, Cancellation cancellation, Console console) {
    // A commit that has begun is waited for.
    for (boolean alive = worker.isAlive(); alive; alive = isAliveAfter(worker, POLL_MILLIS)) {
      if (cancellation.cancel("interrupted")) {
        console.fail("interrupted");
        isAliveAfter(worker, GRACE_MILLIS);
        return;
      }
    }
  }

  private static boolean isAliveAfter(Thread worker, long millis) {
    try {
      worker.join(millis);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    return worker.isAlive();
  }
}
