package dev.quadlog.datalog.table;

import static java.util.Objects.requireNonNull;

import dev.quadlog.common.MemoryBudget;
import java.util.Arrays;
import java.util.concurrent.locks.StampedLock;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A set of tuples that threads can fill together, a batch at a time. A tuple lies in the first of
 * three places that can hold it: a {@link BitMatrix} if the set is dense, a hash table of {@link
 * Packing packed} tuples, or one of whole tuples. The hash tables are partitioned, and a thread
 * owns a partition while it holds its lock.
 */
public final class TupleSet {
  /** Below this many searches in the hash tables, a matrix is not considered. */
  private static final int FEW_SEARCHES = 4096;

  private final int arity;
  private final MemoryBudget budget;

  /** Threads share this while they add or search, and one takes it alone to replace the matrix. */
  private final StampedLock layout = new StampedLock();

  /** Those of packed tuples, followed by those of whole ones. Each is made when first needed. */
  private final @Nullable HashPartition[] partitions = new HashPartition[2 * HashPartition.COUNT];

  private volatile @Nullable Packing packing;
  private @Nullable BitMatrix matrix;

  /** The ranges of the values in the hash tables. */
  private final long[] lows;

  private final long[] highs;
  private final long[] word = new long[1];
  private long size;

  /** Searches in the hash tables since the matrix was last considered. They pay for a new one. */
  private long searches;

  public TupleSet(int arity, MemoryBudget budget) {
    this.arity = arity;
    this.budget = budget;
    lows = new long[arity];
    highs = new long[arity];
    clear();
  }

  public synchronized long size() {
    return size;
  }

  /** Adds a tuple, and says whether it was new. No other thread may be using the set. */
  public boolean add(long[] tuple) {
    long place = matrix == null ? -1 : matrix.place(tuple);
    boolean added = (matrix != null && place >= 0) ? matrix.add(place, false) : addHashed(tuple);
    size += added ? 1 : 0;
    if (isMatrixDue()) {
      replaceMatrix();
    }
    return added;
  }

  private boolean addHashed(long[] tuple) {
    word[0] = packing(tuple).pack(tuple);
    long[] key = word[0] < 0 ? tuple : word;
    long hash = HashPartition.hash(key, word[0] < 0 ? arity : 1);
    HashPartition partition = obtain(partitionOf(word[0], hash));
    int entry = partition.find(key, hash);
    searches++;
    if (entry < 0) {
      partition.insert(~entry, key, 0);
      for (int column = 0; column < arity; column++) {
        lows[column] = Math.min(lows[column], tuple[column]);
        highs[column] = Math.max(highs[column], tuple[column]);
      }
    }
    return entry < 0;
  }

  /** Whether it has a tuple. No other thread may be adding. */
  public boolean contains(long[] tuple) {
    long place = matrix == null ? -1 : matrix.place(tuple);
    Packing packer = packing;
    if (matrix != null && place >= 0) {
      return matrix.has(place);
    } else if (packer == null) {
      return false;
    }
    long code = packer.pack(tuple);
    long[] key = code < 0 ? tuple : new long[] {code};
    long hash = HashPartition.hash(key, code < 0 ? arity : 1);
    HashPartition partition = partitions[partitionOf(code, hash)];
    return partition != null && partition.find(key, hash) >= 0;
  }

  /**
   * Adds the rows of some columns, selects the new ones in {@code batch}, and returns how many
   * those are.
   *
   * @param shared whether other threads may be using the set
   */
  public int addAll(long[][] columns, int rows, HashedRows batch, boolean shared) {
    batch.reserve(rows, arity);
    if (packing == null && rows > 0) {
      packing(batch.readKey(columns, 0));
    }
    int added;
    boolean due;
    long stamp = shared ? layout.readLock() : 0;
    try {
      int hashed = search(columns, rows, batch, true, shared);
      if (hashed > 0) {
        widenRanges(columns, hashed, batch.rows);
      }
      added = batch.selectMarked(rows);
      synchronized (this) {
        size += added;
        searches += hashed;
        due = isMatrixDue();
      }
    } finally {
      if (shared) {
        layout.unlockRead(stamp);
      }
    }
    if (due) {
      stamp = layout.writeLock();
      try {
        replaceMatrix();
      } finally {
        layout.unlockWrite(stamp);
      }
    }
    return added;
  }

  /**
   * Selects in {@code batch} the rows that the set has, and returns how many those are.
   *
   * @param shared whether other threads may be adding
   */
  public int selectMembers(long[][] columns, int rows, HashedRows batch, boolean shared) {
    if (packing == null) {
      return 0;
    }
    batch.reserve(rows, arity);
    long stamp = shared ? layout.readLock() : 0;
    try {
      search(columns, rows, batch, false, shared);
    } finally {
      if (shared) {
        layout.unlockRead(stamp);
      }
    }
    return batch.selectMarked(rows);
  }

  /**
   * Marks the rows that were added or, without {@code adding}, found. Leaves the rows that lie
   * outside the matrix in the batch, and returns how many those are.
   */
  private int search(long[][] columns, int rows, HashedRows batch, boolean adding, boolean shared) {
    int hashed = searchMatrix(columns, rows, batch, adding, shared);
    if (hashed == 0) {
      return 0;
    }
    hash(columns, rows, hashed, batch);
    batch.visitByPartition(
        hashed,
        (number, some, from, to) -> {
          if (shared) {
            HashPartition partition = obtainShared(number);
            synchronized (partition) {
              searchPartition(partition, columns, batch, some, from, to, adding);
            }
          } else {
            HashPartition partition = adding ? obtain(number) : partitions[number];
            if (partition != null) {
              searchPartition(partition, columns, batch, some, from, to, adding);
            }
          }
        });
    return hashed;
  }

  private int searchMatrix(
      long[][] columns, int rows, HashedRows batch, boolean adding, boolean shared) {
    BitMatrix bits = matrix;
    long[] places = batch.codes;
    if (bits == null) {
      Arrays.fill(places, 0, rows, -1);
    } else {
      bits.place(columns, rows, places);
    }
    int outside = 0;
    for (int row = 0; row < rows; row++) {
      if (bits == null || places[row] < 0) {
        batch.rows[outside++] = row;
        batch.marks[row] = false;
      } else {
        batch.marks[row] = adding ? bits.add(places[row], shared) : bits.has(places[row]);
      }
    }
    return outside;
  }

  private void hash(long[][] columns, int rows, int hashed, HashedRows batch) {
    requireNonNull(packing).pack(columns, rows, batch.codes);
    for (int i = 0; i < hashed; i++) {
      int row = batch.rows[i];
      long code = batch.codes[row];
      long hash =
          code < 0
              ? HashPartition.hash(batch.readKey(columns, row), arity)
              : HashPartition.mix(0, code);
      batch.hashes[row] = hash;
      batch.partitions[row] = (byte) partitionOf(code, hash);
    }
  }

  private static void searchPartition(
      HashPartition partition,
      long[][] columns,
      HashedRows batch,
      int[] rows,
      int from,
      int to,
      boolean adding) {
    partition.prefetch(batch.hashes, rows, from, to);
    long[] key = batch.key;
    for (int i = from; i < to; i++) {
      int row = rows[i];
      key[0] = batch.codes[row];
      int entry =
          key[0] >= 0
              ? partition.find(key[0], batch.hashes[row])
              : partition.find(batch.readKey(columns, row), batch.hashes[row]);
      if (entry < 0 && adding) {
        partition.insert(~entry, key, 0);
      }
      batch.marks[row] = adding == entry < 0;
    }
  }

  private void widenRanges(long[][] columns, int count, int[] rows) {
    for (int column = 0; column < arity; column++) {
      long[] values = columns[column];
      long low = Long.MAX_VALUE;
      long high = Long.MIN_VALUE;
      for (int i = 0; i < count; i++) {
        low = Math.min(low, values[rows[i]]);
        high = Math.max(high, values[rows[i]]);
      }
      synchronized (this) {
        lows[column] = Math.min(lows[column], low);
        highs[column] = Math.max(highs[column], high);
      }
    }
  }

  private static int partitionOf(long code, long hash) {
    return HashPartition.of(hash) + (code < 0 ? HashPartition.COUNT : 0);
  }

  private HashPartition obtain(int number) {
    HashPartition partition = partitions[number];
    if (partition == null) {
      partition = new HashPartition(number < HashPartition.COUNT ? 1 : arity, false, budget);
      partitions[number] = partition;
    }
    return partition;
  }

  private synchronized HashPartition obtainShared(int number) {
    return obtain(number);
  }

  /** The packing, for which the first tuple of the set is the model. */
  private Packing packing(long[] tuple) {
    Packing known = packing;
    if (known != null) {
      return known;
    }
    synchronized (this) {
      known = packing != null ? packing : new Packing(tuple, arity);
      packing = known;
      return known;
    }
  }

  private boolean isMatrixDue() {
    return searches > FEW_SEARCHES + size / 2 && arity > 0;
  }

  /** Moves all tuples to a new matrix, if they are dense enough. */
  private void replaceMatrix() {
    BitMatrix wider = isMatrixDue() ? BitMatrix.covering(matrix, lows, highs, size, budget) : null;
    searches = 0;
    if (wider == null) {
      return;
    }
    budget.charge(wider.bytes());
    Consumer<long[]> move = tuple -> wider.add(wider.place(tuple), false);
    if (matrix != null) {
      matrix.forEach(move);
    }
    Packing packer = requireNonNull(packing);
    long[] unpacked = new long[arity];
    for (int number = 0; number < partitions.length; number++) {
      HashPartition partition = partitions[number];
      if (partition != null) {
        partition.forEach(
            number < HashPartition.COUNT
                ? key -> move.accept(packer.unpack(key[0], unpacked))
                : move);
      }
    }
    releaseAll();
    matrix = wider;
  }

  private void releaseAll() {
    budget.release(matrix == null ? 0 : matrix.bytes());
    matrix = null;
    for (int number = 0; number < partitions.length; number++) {
      HashPartition partition = partitions[number];
      if (partition != null) {
        partition.release();
        partitions[number] = null;
      }
    }
    Arrays.fill(lows, Long.MAX_VALUE);
    Arrays.fill(highs, Long.MIN_VALUE);
  }

  /** Drops all tuples, and gives back their memory. */
  public void clear() {
    releaseAll();
    packing = null;
    size = 0;
    searches = 0;
  }
}
