package dev.quadlog.datalog.table;

import dev.quadlog.common.MemoryBudget;
import dev.quadlog.common.RadixSort;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.longs.Long2IntOpenHashMap;
import java.util.Arrays;
import java.util.List;

/** Pairs, as the ascending values of each key. */
public final class Adjacency {
  /** What a pair takes while this is built. */
  public static final int BYTES_PER_PAIR = 80;

  private final Long2IntOpenHashMap numbers = new Long2IntOpenHashMap();
  private final IntArrayList starts = new IntArrayList();
  private final long[] values;

  /** Of the different rows of a table with a key and a value. */
  public Adjacency(Table pairs, MemoryBudget budget) {
    budget.charge((long) pairs.size() * Long.BYTES);
    values = new long[pairs.size()];
    numbers.defaultReturnValue(-1);
    Table.withColumns(
        List.of(pairs),
        budget,
        (columns, size) -> {
          int[] order = new RadixSort().order(columns, size);
          for (int i = 0; i < size; i++) {
            values[i] = columns[1][order[i]];
            if (i == 0 || columns[0][order[i]] != columns[0][order[i - 1]]) {
              numbers.put(columns[0][order[i]], starts.size());
              starts.add(i);
            }
          }
        });
    starts.add(values.length);
    budget.charge(3L * Long.BYTES * starts.size());
  }

  /** The number of a key's list, or -1. */
  public int list(long key) {
    return numbers.get(key);
  }

  public int start(int list) {
    return starts.getInt(list);
  }

  public int end(int list) {
    return starts.getInt(list + 1);
  }

  public long value(int position) {
    return values[position];
  }

  /**
   * The first position from {@code from} whose value is at least {@code least}, or {@code end}. It
   * gallops.
   */
  public int seek(int from, int end, long least) {
    int low = from;
    int step = 1;
    for (; low + step <= end && values[low + step - 1] < least; step *= 2) {
      low += step;
    }
    int found = Arrays.binarySearch(values, low, Math.min(end, low + step), least);
    return found >= 0 ? found : -found - 1;
  }
}
