package dev.quadlog.cli.server;

import dev.quadlog.common.Cancellation;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;

/** Lets some requests work at once and some wait, and refuses the rest. */
final class Admission {
  private static final long POLL_MILLIS = 100;

  private final int places;
  private final int queue;
  private final Semaphore turns;
  private final AtomicInteger present = new AtomicInteger();

  Admission(int places, int queue) {
    this.places = places;
    this.queue = queue;
    turns = new Semaphore(places, true);
  }

  void run(Cancellation cancellation, Runnable work) {
    try {
      if (present.incrementAndGet() > places + queue) {
        throw HttpError.unavailable("the server is busy; try again later");
      }
      while (!turns.tryAcquire(POLL_MILLIS, TimeUnit.MILLISECONDS)) {
        cancellation.check();
      }
      try {
        work.run();
      } finally {
        turns.release();
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw HttpError.unavailable("the server is shutting down");
    } finally {
      present.decrementAndGet();
    }
  }

  int running() {
    return places - turns.availablePermits();
  }

  int waiting() {
    return turns.getQueueLength();
  }
}
