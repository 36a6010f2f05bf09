package dev.quadlog.datalog.table;

import dev.quadlog.common.MemoryBudget;
import dev.quadlog.common.QuadlogException;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** Tuples in the order of their arrival. A row keeps its number until the table is cleared. */
public final class Table {
  private static final int PAGE_SHIFT = 12;
  private static final int PAGE_ROWS = 1 << PAGE_SHIFT;
  private static final int MAX_ROWS = 1 << 29;

  private final int arity;
  private final MemoryBudget budget;
  private final Map<List<Integer>, HashIndex> indexes = new HashMap<>();
  private final Slots members;
  private long[][] pages = new long[1][0];
  private int capacity;
  private int size;

  public Table(int arity, MemoryBudget budget) {
    this.arity = arity;
    this.budget = budget;
    members = new Slots(this, IntStream.range(0, arity).toArray(), budget);
  }

  public int arity() {
    return arity;
  }

  public int size() {
    return size;
  }

  public long get(int row, int column) {
    return pages[row >>> PAGE_SHIFT][(row & (PAGE_ROWS - 1)) * arity + column];
  }

  /** Adds a row. A table is filled with this or with {@link #intern}, never with both. */
  public void append(long[] tuple) {
    if (size == capacity) {
      grow();
    }
    long[] page = pages[size >>> PAGE_SHIFT];
    int start = (size++ & (PAGE_ROWS - 1)) * arity;
    for (int column = 0; column < arity; column++) {
      page[start + column] = tuple[column];
    }
  }

  /** The number of a tuple's row, which is added if it is new. */
  public int intern(long[] tuple) {
    int slot = members.find(tuple);
    int row = members.row(slot);
    if (row < 0) {
      row = size;
      append(tuple);
      members.put(slot, row);
    }
    return row;
  }

  /** Adds a tuple unless it is there, and says whether it was new. */
  public boolean add(long[] tuple) {
    int before = size;
    return intern(tuple) == before;
  }

  public HashIndex index(List<Integer> columns) {
    return indexes.computeIfAbsent(
        columns,
        unused -> new HashIndex(this, columns.stream().mapToInt(i -> i).toArray(), budget));
  }

  /** Drops all rows, and gives back the memory of all but a few. */
  public void clear() {
    if (capacity > PAGE_ROWS) {
      budget.release((long) (capacity - PAGE_ROWS) * arity * Long.BYTES);
      pages = new long[][] {pages[0]};
      capacity = PAGE_ROWS;
    }
    size = 0;
    members.clear();
    indexes.values().forEach(HashIndex::clear);
  }

  /** Gives back all memory. The table is not used again. */
  public void release() {
    clear();
    budget.release((long) capacity * arity * Long.BYTES);
  }

  /** Fills a batch with the rows from {@code from} up to {@code to}, and returns it. */
  public Batch read(int from, int to, Batch batch) {
    batch.resize(to - from);
    for (int column = 0; column < arity; column++) {
      for (int row = from; row < to; row++) {
        batch.column(column)[row - from] = get(row, column);
      }
    }
    return batch;
  }

  private void grow() {
    if (size == MAX_ROWS) {
      throw new QuadlogException("the query needs a table of more than " + MAX_ROWS + " rows");
    }
    int rows = Math.min(PAGE_ROWS, Math.max(16, capacity));
    budget.charge((long) rows * arity * Long.BYTES);
    int page = capacity >>> PAGE_SHIFT;
    capacity += rows;
    if (page == pages.length) {
      pages = Arrays.copyOf(pages, 2 * page);
    }
    pages[page] = page == 0 ? Arrays.copyOf(pages[0], capacity * arity) : new long[rows * arity];
  }
}
