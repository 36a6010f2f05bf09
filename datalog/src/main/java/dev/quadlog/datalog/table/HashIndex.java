package dev.quadlog.datalog.table;

import dev.quadlog.common.Cancellation;
import dev.quadlog.common.MemoryBudget;
import java.util.Arrays;

/**
 * The rows of a table by some of its columns, the newest first. A walk along a chain is not
 * disturbed by rows that arrive meanwhile.
 */
public final class HashIndex {
  private final Table table;
  private final int[] columns;
  private final MemoryBudget budget;
  private final Slots newest;
  private int[] older = new int[0];
  private int indexed;

  HashIndex(Table table, int[] columns, MemoryBudget budget) {
    this.table = table;
    this.columns = columns;
    this.budget = budget;
    newest = new Slots(table, columns, budget);
  }

  /** Takes in the rows that the table has gained. */
  public void catchUp(Cancellation cancellation) {
    if (table.size() > older.length) {
      int length = Math.max(table.size(), older.length + older.length / 2);
      budget.charge((long) (length - older.length) * Integer.BYTES);
      older = Arrays.copyOf(older, length);
    }
    long[] key = new long[columns.length];
    for (; indexed < table.size(); indexed++) {
      cancellation.check();
      for (int i = 0; i < columns.length; i++) {
        key[i] = table.get(indexed, columns[i]);
      }
      int slot = newest.find(key);
      older[indexed] = newest.row(slot);
      newest.put(slot, indexed);
    }
  }

  /** The newest row with this key, or -1. */
  public int first(long[] key) {
    return newest.row(newest.find(key));
  }

  /** The next row with the same key, or -1. */
  public int next(int row) {
    return older[row];
  }

  void clear() {
    newest.clear();
    indexed = 0;
  }
}
