package dev.quadlog.datalog.table;

import java.util.Arrays;

/**
 * One thread's buffers for bringing a batch to a partitioned hash table. The rows are grouped by
 * partition, so that a thread takes each partition's lock once for the batch.
 */
public final class HashedRows {
  /** Fewer rows are not worth grouping. */
  private static final int FEW_ROWS = 64;

  /** A set has two partitions for each hash: one for packed tuples and one for the others. */
  private static final int PARTITIONS = 2 * HashPartition.COUNT;

  /** These are by row. */
  long[] hashes = {};

  long[] codes = {};
  byte[] partitions = {};
  boolean[] marks = {};

  /** The numbers of the rows at hand. */
  int[] rows = {};

  long[] key = {0};
  private int[] grouped = {};
  private final int[] ends = new int[PARTITIONS];

  /** Does something with the rows that stand in one stretch of an array, and share a partition. */
  @FunctionalInterface
  interface Visitor {
    void visit(int partition, int[] rows, int from, int to);
  }

  void reserve(int size, int width) {
    if (hashes.length < size) {
      int capacity = Math.max(size, Math.min(Batch.MAX_ROWS, 4 * hashes.length));
      hashes = new long[capacity];
      codes = new long[capacity];
      partitions = new byte[capacity];
      marks = new boolean[capacity];
      rows = new int[capacity];
      grouped = new int[capacity];
    }
    if (key.length < width) {
      key = new long[width];
    }
  }

  /** The number of a row that the last operation has selected. They ascend. */
  public int selected(int position) {
    return rows[position];
  }

  /** Hashes all rows of some columns. */
  void hash(long[][] columns, int size) {
    reserve(size, columns.length);
    Arrays.fill(hashes, 0, size, 0);
    for (long[] column : columns) {
      for (int row = 0; row < size; row++) {
        hashes[row] = HashPartition.mix(hashes[row], column[row]);
      }
    }
  }

  long[] readKey(long[][] columns, int row) {
    for (int column = 0; column < columns.length; column++) {
      key[column] = columns[column][row];
    }
    return key;
  }

  /** Visits the first {@code count} of the {@link #rows}. Those of a partition keep their order. */
  void visitByPartition(int count, Visitor visitor) {
    if (count < FEW_ROWS) {
      for (int i = 0; i < count; i++) {
        visitor.visit(partitions[rows[i]], rows, i, i + 1);
      }
      return;
    }
    group(count);
    // Threads start at different partitions, so that they seldom queue for the same lock.
    int first = partitions[rows[0]];
    for (int i = 0; i < PARTITIONS; i++) {
      int partition = (first + i) % PARTITIONS;
      int from = partition == 0 ? 0 : ends[partition - 1];
      if (from < ends[partition]) {
        visitor.visit(partition, grouped, from, ends[partition]);
      }
    }
  }

  private void group(int count) {
    Arrays.fill(ends, 0);
    for (int i = 0; i < count; i++) {
      ends[partitions[rows[i]]]++;
    }
    for (int partition = 0, start = 0; partition < PARTITIONS; partition++) {
      int size = ends[partition];
      ends[partition] = start;
      start += size;
    }
    for (int i = 0; i < count; i++) {
      grouped[ends[partitions[rows[i]]]++] = rows[i];
    }
  }

  /** Selects the marked rows, and returns how many there are. */
  int selectMarked(int size) {
    int count = 0;
    for (int row = 0; row < size; row++) {
      rows[count] = row;
      count += marks[row] ? 1 : 0;
    }
    return count;
  }
}
