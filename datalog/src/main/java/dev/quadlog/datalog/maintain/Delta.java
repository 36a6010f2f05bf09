package dev.quadlog.datalog.maintain;

import dev.quadlog.common.MemoryBudget;
import dev.quadlog.datalog.table.Table;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * How one part changes. The store has the loaded facts as they are now, and the derived ones as
 * they were. A derived fact that goes and comes back is in both {@code gone} and {@code fresh}.
 */
final class Delta {
  /** Loaded facts that are new, and were not derived either. */
  final Table loadedIn;

  /** Facts that are no longer loaded. */
  final Table loadedOut;

  /** Facts that the store no longer vouches for. */
  final Table gone;

  /** Derived facts that the store lacks, or that are gone. */
  final Table fresh;

  private final MemoryBudget budget;
  private @Nullable Table came;
  private @Nullable Table went;

  Delta(int arity, MemoryBudget whole) {
    budget = whole.portion();
    loadedIn = new Table(arity, budget);
    loadedOut = new Table(arity, budget);
    gone = new Table(arity, budget);
    fresh = new Table(arity, budget);
  }

  /** The derived facts that did not hold before. Only once the part's stratum is done. */
  Table derived() {
    came = came != null ? came : minus(fresh, gone);
    return came;
  }

  /** The facts that held before, and do not now. Only once the part's stratum is done. */
  Table went() {
    went = went != null ? went : minus(gone, fresh);
    return went;
  }

  List<Table> came() {
    return List.of(loadedIn, derived());
  }

  boolean isEmpty() {
    return loadedIn.size() + derived().size() + went().size() == 0;
  }

  private Table minus(Table all, Table others) {
    return others.size() == 0 ? all : all.minus(others, budget);
  }

  void release() {
    budget.releaseAll();
  }
}
