package dev.quadlog.datalog.table;

import dev.quadlog.common.MemoryBudget;

/**
 * Open addressing from the tuples of a table to their row numbers. A slot holds half of the tuple's
 * hash beside the row, so that a miss and a resize never touch the table.
 */
final class RowNumbers {
  private static final int FIRST_SLOTS = 16;
  private static final int CACHED_SLOTS = 1 << 16;

  private static final long GOLDEN_RATIO = 0x9E3779B97F4A7C15L;

  private final Table table;

  private final MemoryBudget budget;
  private Words slots;
  private int used;
  private int lastHash;

  /** Keeps the compiler from dropping the reads of {@link #prefetch}. */
  @SuppressWarnings("UnusedVariable")
  private long fetched;

  RowNumbers(Table table, MemoryBudget budget) {
    this.table = table;

    this.budget = budget;
    slots = new Words(FIRST_SLOTS, budget);
  }

  /** The slot that has this key, or the free one where it belongs. */
  int find(long[] key) {
    long mixed = 0;
    for (int i = 0; i < table.arity(); i++) {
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

  /** Draws the slots of some rows into the processor's cache, with reads whose misses overlap. */
  void prefetch(Batch rows) {
    if (slots.length() < CACHED_SLOTS) {
      return;
    }
    long sum = 0;
    for (int row = 0; row < rows.size(); row++) {
      long mixed = 0;
      for (int column = 0; column < table.arity(); column++) {
        mixed = mix(mixed, rows.column(column)[row]);
      }
      sum += slots.get(home((int) (mixed >>> 32)));
    }
    fetched = sum;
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
    for (int i = 0; i < table.arity(); i++) {
      if (table.get(row, i) != key[i]) {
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
