package dev.quadlog.datalog.exec;

import dev.quadlog.common.MemoryBudget;
import dev.quadlog.datalog.plan.Operator;
import dev.quadlog.datalog.table.Batch;
import dev.quadlog.datalog.table.Table;

/**
 * Drops rows whose key came before. One that need not be exact forgets when it grows large, and
 * rests while it finds few duplicates.
 */
final class DistinctStep extends Sieve {
  private static final int MAX_REMEMBERED = 1 << 21;
  private static final int SAMPLE = 1 << 14;
  private static final int REST = 4 * SAMPLE;

  private final Table seen;
  private final MemoryBudget budget;
  private final int[] columns;
  private final long[] key;
  private final boolean exact;
  private int sampled;
  private int dropped;
  private int resting;

  DistinctStep(Layouts layouts, Operator.Distinct distinct, MemoryBudget budget) {
    super(layouts);
    this.budget = budget;
    columns = layouts.inputColumns(distinct.key());
    key = new long[columns.length];
    seen = new Table(columns.length, budget);
    exact = distinct.exact();
  }

  @Override
  public void feed(Batch rows) {
    super.feed(rows);
    if (!exact && seen.size() > (budget.isTight() ? SAMPLE : MAX_REMEMBERED)) {
      seen.clear();
    }
    if (!exact && sampled >= SAMPLE) {
      resting = dropped < sampled / 32 ? REST : 0;
      sampled = 0;
      dropped = 0;
    }
    if (resting == 0) {
      seen.prefetch(rows, columns);
    }
  }

  @Override
  boolean keep(int row, int target) {
    if (resting > 0) {
      resting--;
      return true;
    }
    input.copyRow(row, columns, key);
    boolean added = seen.add(key);
    sampled++;
    dropped += added ? 0 : 1;
    return added;
  }

  @Override
  public void forget() {
    seen.clear();
  }
}
