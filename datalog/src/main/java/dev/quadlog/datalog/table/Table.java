package dev.quadlog.datalog.table;

import dev.quadlog.common.MemoryBudget;
import dev.quadlog.common.QuadlogException;
import it.unimi.dsi.fastutil.longs.Long2IntOpenHashMap;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.ObjIntConsumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Tuples in the order of their arrival. A row keeps its number until the table is cleared. A table
 * is filled in one of three ways: {@link #append} makes a bag, {@link #add} a set, and {@link
 * #intern} a set that can tell a tuple's row. Threads may add batches together while others read
 * the {@link #visible} rows.
 */
public final class Table {
  private static final int PAGE_SHIFT = 12;
  private static final int PAGE_ROWS = 1 << PAGE_SHIFT;
  private static final int MAX_ROWS = 1 << 29;

  private static final int SAMPLE_ROWS = 1024;
  private static final int[] ALL_ROWS = IntStream.range(0, Batch.MAX_ROWS).toArray();

  /** A prime above every size, so that a sample has no row twice. */
  private static final long SAMPLE_STRIDE = 2_654_435_761L;

  private final int arity;
  private final MemoryBudget budget;
  private final Map<List<Integer>, HashIndex> indexes = new HashMap<>();
  private @Nullable RowNumbers numbers;
  private volatile @Nullable TupleSet members;
  private Words[] pages;
  private int capacity;
  private int size;

  /** How many rows joins see while a fixpoint fills the table, and otherwise -1. */
  private int revealed = -1;

  /** The estimates of {@link #distinct}, and the size at which they were made. */
  private double[] distinct = {};

  private int sampledAt = -1;

  public Table(int arity, MemoryBudget budget) {
    this.arity = arity;
    this.budget = budget;
    pages = new Words[] {new Words(0, budget)};
  }

  public int arity() {
    return arity;
  }

  public int size() {
    return size;
  }

  /** The number of rows that joins read. */
  public int visible() {
    return revealed < 0 ? size : revealed;
  }

  /** Hides the rows from this one on, and those that come, from joins. */
  public void hideFrom(int row) {
    revealed = row;
  }

  /** Shows all rows again, once no thread adds any. */
  public void showAll() {
    revealed = -1;
  }

  /** Whether rows may be added while joins read the table. */
  public boolean isGrowing() {
    return revealed >= 0;
  }

  public long get(int row, int column) {
    return pages[row >>> PAGE_SHIFT].get((row & (PAGE_ROWS - 1)) * arity + column);
  }

  /** Adds a row. No other thread may be using the table. */
  public void append(long[] tuple) {
    if (size == capacity) {
      grow();
    }
    Words page = pages[size >>> PAGE_SHIFT];
    int start = (size++ & (PAGE_ROWS - 1)) * arity;
    for (int column = 0; column < arity; column++) {
      page.set(start + column, tuple[column]);
    }
  }

  /** The number of a tuple's row, which is added if it is new. */
  public int intern(long[] tuple) {
    numbers = numbers != null ? numbers : new RowNumbers(this, budget);
    int slot = numbers.find(tuple);
    int row = numbers.row(slot);
    if (row < 0) {
      row = size;
      append(tuple);
      numbers.put(slot, row);
    }
    return row;
  }

  /** Speeds up the interning of the leading columns of some rows, if that follows. */
  public void prefetch(Batch rows) {
    if (numbers != null) {
      numbers.prefetch(rows);
    }
  }

  /** The row of a tuple that was {@link #intern interned}, or -1. */
  public int rowOf(long[] tuple) {
    return numbers == null ? -1 : numbers.row(numbers.find(tuple));
  }

  /**
   * Adds a tuple unless it is there, and says whether it was new. No other thread may be adding.
   */
  public boolean add(long[] tuple) {
    boolean added = obtainMembers().add(tuple);
    if (added) {
      append(tuple);
    }
    return added;
  }

  /**
   * Adds the rows that are not there yet.
   *
   * @param shared whether other threads may be using the table
   */
  public void addAll(Batch rows, HashedRows buffers, boolean shared) {
    int added = obtainMembers().addAll(rows.columns(), rows.size(), buffers, shared);
    if (added > 0) {
      appendAll(rows, buffers.rows, added);
    }
  }

  /** Adds all rows. Other threads may do so too. */
  public void appendAll(Batch rows) {
    appendAll(rows, ALL_ROWS, rows.size());
  }

  /** Adds the rows with the first {@code count} of some numbers. */
  public synchronized void appendAll(Batch rows, int[] selected, int count) {
    for (int done = 0; done < count; ) {
      if (size == capacity) {
        grow();
      }
      Words page = pages[size >>> PAGE_SHIFT];
      int start = (size & (PAGE_ROWS - 1)) * arity;
      int fitting = Math.min(count - done, capacity - size);
      for (int column = 0; column < arity; column++) {
        page.write(start + column, arity, rows.column(column), selected, done, fitting);
      }
      size += fitting;
      done += fitting;
    }
  }

  private TupleSet obtainMembers() {
    TupleSet set = members;
    if (set != null) {
      return set;
    }
    synchronized (this) {
      set = members != null ? members : new TupleSet(arity, budget);
      members = set;
      return set;
    }
  }

  /** The set of its rows, if they were {@link #add added}. */
  public @Nullable TupleSet members() {
    return members;
  }

  /** Whether a tuple was {@link #add added}. No other thread may be adding. */
  public boolean contains(long[] tuple) {
    TupleSet set = members;
    return set != null && set.contains(tuple);
  }

  /** Fills {@code tuple} with a row, and returns it. */
  public long[] read(int row, long[] tuple) {
    for (int column = 0; column < arity; column++) {
      tuple[column] = get(row, column);
    }
    return tuple;
  }

  /** Hands over each row that it has now, in an array that is reused. */
  public void forEach(Consumer<long[]> action) {
    long[] tuple = new long[arity];
    for (int row = 0, end = size; row < end; row++) {
      action.accept(read(row, tuple));
    }
  }

  /** Likewise in a batch that is reused. */
  public void forEachBatch(Consumer<Batch> action) {
    Batch batch = new Batch(arity);
    for (int from = 0, end = size; from < end; from += Batch.MAX_ROWS) {
      action.accept(read(from, Math.min(end, from + Batch.MAX_ROWS), batch));
    }
  }

  /** A new table with the rows that another does not {@link #contains contain}. */
  public Table minus(Table other, MemoryBudget account) {
    Table rest = new Table(arity, account);
    forEach(
        tuple -> {
          if (!other.contains(tuple)) {
            rest.append(tuple);
          }
        });
    return rest;
  }

  /** Hands over the rows of some tables, if they have any, as columns and their length. */
  public static void withColumns(
      List<Table> tables, MemoryBudget budget, ObjIntConsumer<long[][]> action) {
    int size = Math.toIntExact(tables.stream().mapToLong(Table::size).sum());
    if (size == 0) {
      return;
    }
    int arity = tables.get(0).arity;
    // The columns, and the sorts of them.
    long scratch = (long) size * (arity + 3) * Long.BYTES;
    budget.charge(scratch);
    long[][] columns = new long[arity][size];
    int start = 0;
    for (Table table : tables) {
      for (int row = 0; row < table.size; row++) {
        for (int column = 0; column < arity; column++) {
          columns[column][start + row] = table.get(row, column);
        }
      }
      start += table.size;
    }
    action.accept(columns, size);
    budget.release(scratch);
  }

  /** Estimates the different values of a column, from how often those of a sample repeat. */
  public synchronized double distinct(int column) {
    if (size > sampledAt + sampledAt / 4 || size < sampledAt) {
      sampledAt = size;
      distinct = new double[arity];
    }
    distinct[column] = distinct[column] > 0 ? distinct[column] : sampleDistinct(column);
    return distinct[column];
  }

  private double sampleDistinct(int column) {
    int sample = Math.min(size, SAMPLE_ROWS);
    Long2IntOpenHashMap counts = new Long2IntOpenHashMap();
    for (int i = 0; i < sample; i++) {
      counts.addTo(get(sample == size ? i : (int) (i * SAMPLE_STRIDE % size), column), 1);
    }
    double once = (double) counts.values().intStream().filter(count -> count == 1).count();
    double twice = (double) counts.values().intStream().filter(count -> count == 2).count();
    // Chao and Lin's estimate of the values that a sample without replacement has missed.
    double missed =
        sample == size || once == 0
            ? 0
            : once * once / (2 * twice + once * sample / (size - sample));
    return counts.size() + missed;
  }

  public synchronized HashIndex index(List<Integer> columns) {
    return indexes.computeIfAbsent(columns, unused -> new HashIndex(this, columns, budget));
  }

  /** Whether a join on these columns finds its hash table ready. */
  public synchronized boolean isIndexed(List<Integer> columns) {
    return indexes.containsKey(columns) || (columns.size() == arity && members != null);
  }

  /** Drops all rows, and gives back the memory of all but a few. */
  public void clear() {
    if (capacity > PAGE_ROWS) {
      Arrays.stream(pages, 1, capacity >>> PAGE_SHIFT).forEach(Words::release);
      pages = new Words[] {pages[0]};
      capacity = PAGE_ROWS;
    }
    size = 0;
    if (numbers != null) {
      numbers.clear();
    }
    TupleSet set = members;
    if (set != null) {
      set.clear();
    }
    indexes.values().forEach(HashIndex::clear);
  }

  /** Gives back all memory. The table is not used again. */
  public void release() {
    clear();
    pages[0].release();
  }

  /** Fills a batch with the rows from {@code from} up to {@code to}, and returns it. */
  public Batch read(int from, int to, Batch batch) {
    read(from, to, batch.resize(to - from).columns(), 0);
    return batch;
  }

  /** Copies those rows to an array for each column that has one, from an offset on. */
  public void read(int from, int to, long[] @Nullable [] columns, int offset) {
    for (int row = from, count; row < to; row += count) {
      int first = row & (PAGE_ROWS - 1);
      count = Math.min(to - row, PAGE_ROWS - first);
      Words page = page(row);
      for (int column = 0; column < arity; column++) {
        long[] target = columns[column];
        if (target != null) {
          page.read(first * arity + column, arity, target, offset + row - from, count);
        }
      }
    }
  }

  /** Drops the rows from this one on, of a table that was filled by {@link #append}. */
  public void truncate(int row) {
    size = row;
  }

  /** The first page is replaced as it grows, which another thread may be doing. */
  private synchronized Words page(int row) {
    return pages[row >>> PAGE_SHIFT];
  }

  private void grow() {
    if (size == MAX_ROWS) {
      throw new QuadlogException("the evaluation needs a table of more than " + MAX_ROWS + " rows");
    }
    int rows = Math.min(PAGE_ROWS, Math.max(16, capacity));
    int page = capacity >>> PAGE_SHIFT;
    if (page == pages.length) {
      pages = Arrays.copyOf(pages, 2 * page);
    }
    pages[page] =
        page == 0 ? pages[0].grow((capacity + rows) * arity) : new Words(rows * arity, budget);
    capacity += rows;
  }
}
