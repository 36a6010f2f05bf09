package dev.quadlog.datalog.table;

import dev.quadlog.common.MemoryBudget;
import dev.quadlog.common.Workers;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/**
 * The visible rows of a table by some of its columns. The other columns of the rows with one key
 * lie side by side in a bucket, so a join copies them in sequence. A full bucket moves to a place
 * of twice its size and leaves the old one as it was, so a reader is not disturbed by later rows.
 */
public final class HashIndex {
  /** An index of so few rows stays in the cache. */
  private static final int CACHED_ROWS = 1 << 14;

  private final Table table;
  private final int[] keyColumns;
  private final int[] otherColumns;
  private final MemoryBudget budget;
  private final Lock catchingUp = new ReentrantLock();
  private final Partition[] partitions = new Partition[HashPartition.COUNT];
  private volatile int indexed;

  /** Keeps the compiler from dropping the reads that only fill the cache. */
  @SuppressWarnings("UnusedVariable")
  private long fetched;

  /** The value of a key is its bucket: the first row among the cells, and the number of rows. */
  private final class Partition {
    final HashPartition keys = new HashPartition(keyColumns.length, true, budget);
    Words cells = new Words(0, budget);
    int rows;

    void add(long[][] keyValues, long[][] others, HashedRows batch, int row) {
      long[] key = batch.readKey(keyValues, row);
      int entry = keys.find(key, batch.hashes[row]);
      long bucket = entry < 0 ? 0 : keys.value(entry);
      int start = start(bucket);
      int size = size(bucket);
      if ((size & (size - 1)) == 0) {
        start = enlarge(start, size);
      }
      for (int column = 0; column < others.length; column++) {
        cells.set((start + size) * others.length + column, others[column][row]);
      }
      bucket = ((long) start << Integer.SIZE) | (size + 1);
      if (entry < 0) {
        keys.insert(~entry, key, bucket);
      } else {
        keys.setValue(entry, bucket);
      }
    }

    /** Makes room behind a full bucket, and returns where it starts then. */
    private int enlarge(int start, int size) {
      int width = otherColumns.length;
      int target = size > 0 && start + size == rows ? start : rows;
      rows = Math.addExact(target, Math.max(1, 2 * size));
      int needed = Math.multiplyExact(rows, width);
      if (needed > cells.length()) {
        cells = cells.grow(Math.max(needed, cells.length() + cells.length() / 2 + 4 * width));
      }
      if (target != start) {
        cells.copy(start * width, target * width, size * width);
      }
      return target;
    }
  }

  HashIndex(Table table, List<Integer> columns, MemoryBudget budget) {
    this.table = table;
    this.budget = budget;
    keyColumns = new int[columns.size()];
    otherColumns = new int[table.arity() - columns.size()];
    for (int column = 0, others = 0; column < table.arity(); column++) {
      if (columns.contains(column)) {
        keyColumns[columns.indexOf(column)] = column;
      } else {
        otherColumns[others++] = column;
      }
    }
    Arrays.setAll(partitions, unused -> new Partition());
  }

  /**
   * Takes in the rows that have become visible. A reader calls this first, and no row may become
   * visible while other threads read.
   */
  public void catchUp(Workers workers, HashedRows buffers) {
    if (indexed < table.visible()) {
      workers.lock(catchingUp);
      try {
        index(indexed, table.visible(), workers, buffers);
      } finally {
        catchingUp.unlock();
      }
    }
  }

  private void index(int from, int to, Workers workers, HashedRows buffers) {
    // A thread that waited for the lock must not go on with the work of one that failed.
    workers.cancellation().check();
    int morsel = workers.morselRows();
    if (to - from <= morsel) {
      addAll(table.read(from, to, new Batch(table.arity())), buffers);
    } else {
      Batch[] batches = new Batch[workers.threads()];
      HashedRows[] lanes = new HashedRows[workers.threads()];
      lanes[0] = buffers;
      workers.forEach(
          (to - from + morsel - 1) / morsel,
          (lane, number) -> {
            batches[lane] = batches[lane] != null ? batches[lane] : new Batch(table.arity());
            lanes[lane] = lanes[lane] != null ? lanes[lane] : new HashedRows();
            int start = from + number * morsel;
            addAll(table.read(start, Math.min(to, start + morsel), batches[lane]), lanes[lane]);
          });
    }
    indexed = to;
  }

  private void addAll(Batch rows, HashedRows batch) {
    long[][] keys = rows.columns(keyColumns);
    long[][] others = rows.columns(otherColumns);
    batch.hash(keys, rows.size());
    for (int row = 0; row < rows.size(); row++) {
      batch.rows[row] = row;
      batch.partitions[row] = (byte) HashPartition.of(batch.hashes[row]);
    }
    batch.visitByPartition(
        rows.size(),
        (number, some, from, to) -> {
          Partition partition = partitions[number];
          synchronized (partition) {
            partition.keys.prefetch(batch.hashes, some, from, to);
            for (int i = from; i < to; i++) {
              partition.add(keys, others, batch, some[i]);
            }
          }
        });
  }

  /**
   * Finds the bucket for each row of some key columns, selects in {@code batch} the rows that have
   * one, and returns how many those are.
   */
  public int find(long[][] keys, int rows, HashedRows batch) {
    batch.hash(keys, rows);
    long[] hashes = batch.hashes;
    if (indexed > CACHED_ROWS) {
      long sum = 0;
      for (int row = 0; row < rows; row++) {
        sum += partitions[HashPartition.of(hashes[row])].keys.touch(hashes[row]);
      }
      fetched = sum;
    }
    int found = 0;
    for (int row = 0; row < rows; row++) {
      HashPartition partition = partitions[HashPartition.of(hashes[row])].keys;
      int entry =
          keys.length == 1
              ? partition.find(keys[0][row], hashes[row])
              : partition.find(batch.readKey(keys, row), hashes[row]);
      if (entry >= 0) {
        batch.codes[row] = partition.value(entry);
        batch.rows[found++] = row;
      }
    }
    if (indexed > CACHED_ROWS && otherColumns.length > 0) {
      long sum = 0;
      for (int i = 0; i < found; i++) {
        int row = batch.rows[i];
        sum +=
            partitions[HashPartition.of(hashes[row])].cells.get(
                start(batch.codes[row]) * otherColumns.length);
      }
      fetched = sum;
    }
    return found;
  }

  /** The number of matches of a row that {@link #find} has selected. */
  public int matches(HashedRows batch, int row) {
    return size(batch.codes[row]);
  }

  /**
   * Copies some matches of a selected row.
   *
   * @param targets an array for each column that is no key, or null to leave it out
   */
  public void copy(
      HashedRows batch, int row, int from, int count, long[] @Nullable [] targets, int offset) {
    Words cells = partitions[HashPartition.of(batch.hashes[row])].cells;
    int first = (start(batch.codes[row]) + from) * targets.length;
    for (int column = 0; column < targets.length; column++) {
      long[] target = targets[column];
      if (target != null) {
        cells.read(first + column, targets.length, target, offset, count);
      }
    }
  }

  private static int start(long bucket) {
    return (int) (bucket >>> Integer.SIZE);
  }

  private static int size(long bucket) {
    return (int) bucket;
  }

  void clear() {
    for (int number = 0; indexed > 0 && number < partitions.length; number++) {
      partitions[number].keys.release();
      partitions[number].cells.release();
      partitions[number] = new Partition();
    }
    indexed = 0;
  }
}
