package dev.quadlog.common;

import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.Lock;
import java.util.function.BooleanSupplier;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/**
 * The threads of one run: its caller, and helpers that it borrows from the process's pool once
 * there is enough to do. The caller always works too, so a run never waits for a free helper. The
 * first failure on any thread stops all others, and is the one that the caller sees.
 */
public final class Workers {
  /** A lock that is held for one morsel comes free sooner than a sleeping thread wakes. */
  private static final int SPINS = 2000;

  private final Parallelism parallelism;
  private final Cancellation cancellation;

  /** How many more helpers may start. A thread that waits lends its place. */
  private volatile int places;

  private volatile int helpers;
  private volatile @Nullable Throwable failure;
  private boolean closed;

  public Workers(Parallelism parallelism, Cancellation call) {
    this.parallelism = parallelism;
    cancellation = call.child();
    places = parallelism.threads() - 1;
  }

  public int threads() {
    return parallelism.threads();
  }

  public int morselRows() {
    return parallelism.morselRows();
  }

  /** What the run's loops poll: the call's cancellation, and the failure of another thread. */
  public Cancellation cancellation() {
    return cancellation;
  }

  /** Whether no helper is at work. That stays so until the asking thread starts one. */
  public boolean isAlone() {
    return helpers == 0;
  }

  /**
   * Starts a task on a helper, and says whether one was free.
   *
   * @param afterwards runs when the task has ended and its failure, if any, is on record
   */
  public boolean tryStart(Runnable task, Runnable afterwards) {
    if (places <= 0 || !enlist()) {
      return false;
    }
    try {
      HelperPool.execute(() -> help(task, afterwards));
      return true;
    } catch (OutOfMemoryError noThread) {
      discharge();
      return false;
    }
  }

  /**
   * Runs a task on a helper if one is free, and otherwise at once. The task reports its own end.
   */
  public void execute(Runnable task) {
    if (!tryStart(task, () -> {})) {
      task.run();
    }
  }

  private synchronized boolean enlist() {
    if (closed || places <= 0 || !HelperPool.reserve(threads())) {
      return false;
    }
    places = places - 1;
    helpers = helpers + 1;
    return true;
  }

  private void help(Runnable task, Runnable afterwards) {
    try {
      task.run();
    } catch (RuntimeException | Error e) {
      fail(e);
    } finally {
      // A thread that is woken must find the place free for its next job.
      synchronized (this) {
        afterwards.run();
        discharge();
      }
    }
  }

  private synchronized void discharge() {
    HelperPool.giveBack();
    places = places + 1;
    helpers = helpers - 1;
    notifyAll();
  }

  /** Stops all threads of the run. */
  public synchronized void fail(Throwable cause) {
    failure = failure != null ? failure : cause;
    cancellation.cancel("another thread of the evaluation has failed");
  }

  /** Throws the first failure of any thread, if there was one. */
  public void rethrow() {
    Throwable first = failure;
    if (first instanceof Error error) {
      throw error;
    } else if (first != null) {
      throw (RuntimeException) first;
    }
  }

  /** Waits until a condition holds. It is tested when a helper ends or calls {@link #signal}. */
  public synchronized void await(BooleanSupplier condition) {
    if (condition.getAsBoolean()) {
      return;
    }
    boolean interrupted = false;
    lendPlace(1);
    while (!condition.getAsBoolean()) {
      try {
        wait();
      } catch (InterruptedException e) {
        // The helpers may be reading the store, so they must end before the caller goes on.
        interrupted = true;
      }
    }
    lendPlace(-1);
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
  }

  public synchronized void signal() {
    notifyAll();
  }

  /** Takes a lock that may be held for long. Meanwhile its holder can get one more helper. */
  public void lock(Lock lock) {
    for (int spins = 0; !lock.tryLock(); spins++) {
      if (spins == SPINS) {
        lendPlace(1);
        lock.lock();
        lendPlace(-1);
        return;
      }
      Thread.onSpinWait();
    }
  }

  private synchronized void lendPlace(int change) {
    places = places + change;
    if (change > 0) {
      HelperPool.giveBack();
    } else {
      HelperPool.reclaim();
    }
  }

  /** Stops the helpers, and returns once none is left. */
  public synchronized void close() {
    closed = true;
    cancellation.cancel("the evaluation was closed");
    await(this::isAlone);
  }

  /** One of several tasks that may run side by side. */
  @FunctionalInterface
  public interface Task {
    /**
     * Does the task with this number.
     *
     * @param lane from 0 for the caller's thread up to {@link #threads}; no two tasks run in the
     *     same lane at once
     */
    void run(int lane, int number);
  }

  /** Runs tasks numbered from 0, on as many threads as are free. */
  public void forEach(int tasks, Task task) {
    AtomicInteger taken = new AtomicInteger();
    Job job = new Job();
    job.run(
        lane -> {
          for (int next = taken.getAndIncrement(); next < tasks; next = taken.getAndIncrement()) {
            cancellation.check();
            if (next + 1 < tasks) {
              job.recruit();
            }
            task.run(lane, next);
          }
        });
  }

  /** Likewise, but on the caller's thread alone if the tasks have few rows in all. */
  public void forEach(int tasks, long rows, Task task) {
    if (rows > 4L * morselRows()) {
      forEach(tasks, task);
      return;
    }
    for (int number = 0; number < tasks; number++) {
      cancellation.check();
      task.run(0, number);
    }
  }

  public Job job() {
    return new Job();
  }

  /** Work that its caller starts alone, and that helpers may join, each in a lane of its own. */
  public final class Job {
    private IntConsumer work = lane -> {};
    private volatile int lanes = 1;
    private int running;

    private Job() {}

    /** Does the work in lane 0, and waits for those who joined. */
    public void run(IntConsumer laneWork) {
      work = laneWork;
      try {
        laneWork.accept(0);
      } catch (RuntimeException | Error e) {
        if (isAlone() && failure == null) {
          throw e;
        }
        fail(e);
      }
      if (lanes > 1) {
        await(() -> running == 0);
      }
      rethrow();
    }

    /** Lets one more helper join, if one is free. Only the job's own threads may call this. */
    public void recruit() {
      if (lanes < threads() && places > 0) {
        synchronized (Workers.this) {
          int lane = lanes;
          if (lane < threads() && tryStart(() -> work.accept(lane), () -> running--)) {
            lanes = lane + 1;
            running++;
          }
        }
      }
    }
  }
}
