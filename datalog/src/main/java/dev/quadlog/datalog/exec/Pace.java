package dev.quadlog.datalog.exec;

/**
 * Sizes one thread's morsels by the work that they cause. A row that a join multiplies a million
 * times must be a morsel of its own, and rows that cause little work go best in full batches.
 */
final class Pace {
  private static final int FIRST_ROWS = 16;

  /** Bounds for the rows that the steps give for one morsel, in full morsels. */
  private static final int LIGHT = 32;

  private static final int HEAVY = 512;

  /** Work of so many full morsels is worth waking a helper for. */
  private static final int WORTH_SHARING = 4;

  private final Executor executor;
  private final int most;
  private int rows;
  private long start;
  private long mark = -1;

  Pace(Executor executor) {
    this.executor = executor;
    most = executor.workers.morselRows();
    rows = Math.min(FIRST_ROWS, most);
    restart();
  }

  /** Begins to count the work of a new job. */
  void restart() {
    start = executor.work;
    mark = -1;
  }

  /** How many rows to take, now that the last morsel is done. */
  int nextRows() {
    long work = executor.work - mark;
    if (mark >= 0 && work < (long) LIGHT * most) {
      rows = Math.min(most, 4 * rows);
    } else if (mark >= 0 && work > (long) HEAVY * most) {
      rows = Math.max(1, rows / 2);
    }
    mark = executor.work;
    return rows;
  }

  /** Whether the job has been going for long enough to ask for help. */
  boolean deservesHelp() {
    return executor.work - start > (long) WORTH_SHARING * most;
  }
}
