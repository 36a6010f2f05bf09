package dev.quadlog.datalog.exec;

import dev.quadlog.common.MemoryBudget;
import dev.quadlog.common.Workers;
import dev.quadlog.datalog.plan.Planner;
import dev.quadlog.datalog.source.FactSources;
import java.util.IdentityHashMap;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** What the threads that work on the same plans share. */
public final class Run {
  final FactSources facts;
  final MemoryBudget budget;
  final Workers workers;
  final Measurements measurements;
  private final Supplier<Planner> planners;
  private final IdentityHashMap<Object, Once> built = new IdentityHashMap<>();
  private @Nullable Planner planner;

  /** Something that the first thread to need it builds, while the others wait. */
  private static final class Once {
    final Lock lock = new ReentrantLock();
    @Nullable Object value;
  }

  /**
   * The planner is that of the plans' program. It is asked for when a recursion needs a new plan.
   */
  public Run(
      FactSources facts,
      Supplier<Planner> planner,
      MemoryBudget budget,
      Workers workers,
      Measurements measurements) {
    this.facts = facts;
    this.planners = planner;
    this.budget = budget;
    this.workers = workers;
    this.measurements = measurements;
  }

  synchronized Planner planner() {
    planner = planner != null ? planner : planners.get();
    return planner;
  }

  /** What is built for a part of a plan, which is told from others by its identity. */
  <T> T once(Object part, Class<T> type, Supplier<T> builder) {
    Once once;
    synchronized (built) {
      once = built.computeIfAbsent(part, unused -> new Once());
    }
    workers.lock(once.lock);
    try {
      once.value = once.value != null ? once.value : builder.get();
      return type.cast(once.value);
    } finally {
      once.lock.unlock();
    }
  }
}
