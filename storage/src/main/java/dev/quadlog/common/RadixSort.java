package dev.quadlog.common;

import java.util.Arrays;

/** Sorts rows of non-negative longs that are held column by column. Keeps its scratch space. */
public final class RadixSort {
  private int[] rows = new int[0];
  private int[] spareRows = new int[0];
  private long[] keys = new long[0];
  private long[] spareKeys = new long[0];
  private int[] counts = new int[0];

  /**
   * Returns the first {@code size} row numbers in lexicographic order of {@code columns}. The sort
   * is stable, and the array is good until the next call.
   */
  public int[] order(long[][] columns, int size) {
    if (rows.length < size) {
      rows = new int[size];
      spareRows = new int[size];
      keys = new long[size];
      spareKeys = new long[size];
    }
    for (int i = 0; i < size; i++) {
      rows[i] = i;
    }
    for (int column = columns.length - 1; column >= 0; column--) {
      sortBy(columns[column], size);
    }
    return rows;
  }

  private void sortBy(long[] column, int size) {
    long varying = 0;
    boolean sorted = true;
    long previous = 0;
    for (int i = 0; i < size; i++) {
      long key = column[rows[i]];
      keys[i] = key;
      varying |= key ^ column[0];
      sorted &= previous <= key;
      previous = key;
    }
    // Ids differ in few of their bits, and only digits that hold such a bit need a pass.
    int mask = size < 64 ? 0xF : size < 4096 ? 0xFF : 0x7FF;
    while (!sorted && varying != 0) {
      int shift = Long.numberOfTrailingZeros(varying);
      distribute(size, shift, mask);
      varying &= ~((long) mask << shift);
    }
  }

  private void distribute(int size, int shift, int mask) {
    if (counts.length <= mask) {
      counts = new int[mask + 1];
    }
    Arrays.fill(counts, 0, mask + 1, 0);
    for (int i = 0; i < size; i++) {
      counts[(int) (keys[i] >>> shift) & mask]++;
    }
    for (int digit = 0, start = 0; digit <= mask; digit++) {
      int count = counts[digit];
      counts[digit] = start;
      start += count;
    }
    for (int i = 0; i < size; i++) {
      int target = counts[(int) (keys[i] >>> shift) & mask]++;
      spareKeys[target] = keys[i];
      spareRows[target] = rows[i];
    }
    long[] sortedKeys = spareKeys;
    spareKeys = keys;
    keys = sortedKeys;
    int[] sortedRows = spareRows;
    spareRows = rows;
    rows = sortedRows;
  }
}
