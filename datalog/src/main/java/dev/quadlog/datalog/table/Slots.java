package dev.quadlog.datalog.table;

import dev.quadlog.common.MemoryBudget;

/**
 * Open addressing from the key columns of a table to one row for each key. A slot holds half of the
 * key's hash beside the row, so that a miss and a resize never touch the table.
 */
final class Slots {
  private static final int FIRST_SLOTS = 16;
  private static final int CACHED_SLOTS = 1 << 16;
  private static final long GOLDEN_RATIO = 0x9E3779B97F4A7C15L;

  private final Table table;
  private final int[] columns;
  private final MemoryBudget budget;
  private Words slots;
  private int used;
  private int lastHash;

  /** Keeps the compiler from dropping the reads of {@link #prefetch}. */
  @SuppressWarnings("UnusedVariable")
  private long fetched;

  Slots(Table table, int[] columns, MemoryBudget budget) {
    this.table = table;
    this.columns = columns;
    this.budget = budget;
    slots = new Words(FIRST_SLOTS, budget);
  }

  /** The slot that has this key, or the free one where it belongs. */
  int find(long[] key) {
    long mixed = 0;
    for (int i = 0; i < columns.length; i++) {
      mixed = mix(mixed, key[i]);
    }
    int hash = (int) (mixed >>> 32);
    lastHash = hash;
    for (int slot = home(hash); ; slot = (slot + 1) & (slots.length() - 1)) {
      long entry = slots.get(slot);
      if (entry == 0 || ((int) (entry >>> 32) == hash && holds((int) entry - 1, key))) {
        return slot;
      }
    }
  }

  private static long mix(long mixed, long value) {
    return (mixed ^ (mixed >>> 32) ^ value) * GOLDEN_RATIO;
  }

  /**
   * Draws the slots of some keys into the processor's cache. These reads do not depend on each
   * other, so their misses overlap, as those of one search after another do not.
   */
  void prefetch(Batch rows, int[] keyColumns) {
    if (slots.length() < CACHED_SLOTS) {
      return;
    }
    long sum = 0;
    for (int row = 0; row < rows.size(); row++) {
      long mixed = 0;
      for (int column : keyColumns) {
        mixed = mix(mixed, rows.column(column)[row]);
      }
      sum += slots.get(home((int) (mixed >>> 32)));
    }
    fetched += sum;
  }

  /** The row of a slot, or -1 if it is free. */
  int row(int slot) {
    return (int) slots.get(slot) - 1;
  }

  /** Sets the row of the slot that was found last. */
  void put(int slot, int row) {
    used += slots.get(slot) == 0 ? 1 : 0;
    slots.set(slot, ((long) lastHash << 32) | (row + 1));
    if (used > slots.length() - (slots.length() >>> 2)) {
      grow();
    }
  }

  void clear() {
    if (used > 0) {
      slots.release();
      slots = new Words(FIRST_SLOTS, budget);
      used = 0;
    }
  }

  /** The top bits, so that growing keeps the order of the slots and writes them in sequence. */
  private int home(int hash) {
    return hash >>> (Integer.numberOfLeadingZeros(slots.length()) + 1);
  }

  private boolean holds(int row, long[] key) {
    for (int i = 0; i < columns.length; i++) {
      if (table.get(row, columns[i]) != key[i]) {
        return false;
      }
    }
    return true;
  }

  private void grow() {
    Words old = slots;
    slots = new Words(2 * old.length(), budget);
    for (int i = 0; i < old.length(); i++) {
      long entry = old.get(i);
      if (entry != 0) {
        int slot = home((int) (entry >>> 32));
        while (slots.get(slot) != 0) {
          slot = (slot + 1) & (slots.length() - 1);
        }
        slots.set(slot, entry);
      }
    }
    old.release();
  }
}
