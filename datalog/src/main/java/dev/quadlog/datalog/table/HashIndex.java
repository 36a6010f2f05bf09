package dev.quadlog.datalog.table;

import dev.quadlog.common.Cancellation;
import dev.quadlog.common.MemoryBudget;

/**
 * The rows of a table by some of its columns, the newest first. A walk along a chain is not
 * disturbed by rows that arrive meanwhile.
 */
public final class HashIndex {
  private final Table table;
  private final int[] columns;

  private final Slots newest;

  /** For each row the one before it with its key, two to a word. */
  private Words older;

  private int indexed;

  HashIndex(Table table, int[] columns, MemoryBudget budget) {
    this.table = table;
    this.columns = columns;
    older = new Words(0, budget);
    newest = new Slots(table, columns, budget);
  }

  /** Takes in the rows that the table has gained. */
  public void catchUp(Cancellation cancellation) {
    if (table.size() > 2 * older.length()) {
      older = older.grow(Math.max(table.size() / 2 + 1, older.length() + older.length() / 2));
    }
    long[] key = new long[columns.length];
    for (; indexed < table.size(); indexed++) {
      cancellation.check();
      for (int i = 0; i < columns.length; i++) {
        key[i] = table.get(indexed, columns[i]);
      }
      int slot = newest.find(key);
      long link = Integer.toUnsignedLong(newest.row(slot));
      older.set(
          indexed >>> 1,
          (indexed & 1) == 0 ? link : older.get(indexed >>> 1) | (link << Integer.SIZE));
      newest.put(slot, indexed);
    }
  }

  /** Speeds up the search for these columns of some rows, if that follows. */
  public void prefetch(Batch rows, int[] keyColumns) {
    newest.prefetch(rows, keyColumns);
  }

  /** The newest row with this key, or -1. */
  public int first(long[] key) {
    return newest.row(newest.find(key));
  }

  /** The next row with the same key, or -1. */
  public int next(int row) {
    return (int) (older.get(row >>> 1) >>> ((row & 1) * Integer.SIZE));
  }

  void clear() {
    newest.clear();
    indexed = 0;
  }
}
