package dev.quadlog.datalog.exec;

import dev.quadlog.common.Workers;
import dev.quadlog.datalog.plan.Pipeline;
import dev.quadlog.datalog.table.Batch;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/**
 * Hands the rows of several threads to one reader, who works on the pipeline too while none is
 * waiting. A helper that is some batches ahead of the reader puts its steps aside and leaves, so a
 * slow reader holds no thread, and one that stops early has wasted little.
 */
final class Exchange implements Step {
  private static final int BATCHES_PER_THREAD = 4;

  private final Executor owner;
  private final Workers workers;
  private final Morsels morsels;
  private final Queue<Batch> ready = new ConcurrentLinkedQueue<>();
  private final AtomicInteger readyCount = new AtomicInteger();

  /** The steps that helpers have put aside. */
  private final Queue<Step> paused = new ConcurrentLinkedQueue<>();

  private final AtomicInteger lanes = new AtomicInteger(1);
  private final AtomicInteger running = new AtomicInteger();
  private final Runnable beforeFirstHelper;

  /** The steps that the reader works on; null when they are done. */
  private @Nullable Step own;

  /** Helpers outlive a call of {@link #next}, so their owner must be told before one starts. */
  Exchange(Pipeline pipeline, Executor owner, Runnable beforeFirstHelper) {
    this.owner = owner;
    this.beforeFirstHelper = beforeFirstHelper;
    workers = owner.workers;
    morsels = new Morsels(pipeline, owner, this::recruit);
  }

  @Override
  public void feed(Batch rows) {
    own = morsels.start(owner);
  }

  @Override
  public @Nullable Batch next() {
    try {
      Batch batch = take();
      workers.rethrow();
      return batch;
    } catch (RuntimeException | Error e) {
      workers.fail(e);
      workers.rethrow();
      throw e;
    }
  }

  private @Nullable Batch take() {
    while (true) {
      // Read first: a helper that ends leaves its batches and its steps behind before this drops.
      boolean alone = running.get() == 0;
      Batch batch = ready.poll();
      if (batch != null) {
        owner.cancellation.check();
        if (readyCount.decrementAndGet() <= workers.threads()) {
          resume();
        }
        return batch;
      }
      own = own != null ? own : paused.poll();
      if (own != null) {
        batch = own.next();
        if (batch != null) {
          return batch;
        }
        own = null;
      } else if (alone) {
        return null;
      } else {
        workers.await(() -> !ready.isEmpty() || running.get() == 0);
      }
    }
  }

  private synchronized void recruit() {
    resume();
    if (lanes.get() < workers.threads()) {
      if (lanes.get() == 1) {
        beforeFirstHelper.run();
      }
      if (start(() -> work(morsels.start(owner.fork())))) {
        lanes.incrementAndGet();
      }
    }
  }

  private void resume() {
    if (!paused.isEmpty() && hasRoom()) {
      start(() -> work(paused.poll()));
    }
  }

  private boolean start(Runnable task) {
    running.incrementAndGet();
    boolean started = workers.tryStart(task, running::decrementAndGet);
    if (!started) {
      running.decrementAndGet();
    }
    return started;
  }

  private boolean hasRoom() {
    return readyCount.get() < BATCHES_PER_THREAD * workers.threads();
  }

  private void work(@Nullable Step steps) {
    if (steps == null) {
      return;
    }
    while (hasRoom()) {
      Batch batch = steps.next();
      if (batch == null) {
        return;
      }
      readyCount.incrementAndGet();
      ready.add(new Batch(batch.width()).copyOf(batch, 0, batch.size()));
      workers.signal();
    }
    paused.add(steps);
  }
}
