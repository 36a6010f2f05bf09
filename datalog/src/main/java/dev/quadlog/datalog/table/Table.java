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

/** Tuples in the order of their arrival. A row keeps its number until the table is cleared. */
public final class Table {
  private static final int PAGE_SHIFT = 12;
  private static final int PAGE_ROWS = 1 << PAGE_SHIFT;
  private static final int MAX_ROWS = 1 << 29;

  private static final int SAMPLE_ROWS = 1024;

  /** A prime above every size, so that a sample has no row twice. */
  private static final long SAMPLE_STRIDE = 2_654_435_761L;

  private final int arity;
  private final MemoryBudget budget;
  private final Map<List<Integer>, HashIndex> indexes = new HashMap<>();
  private final Slots members;

  /** How many rows {@code members} has. It lags while there is a matrix. */
  private int hashed;

  private @Nullable BitMatrix matrix;

  /** The size at which to try a matrix next. */
  private int matrixAt = PAGE_ROWS;

  private Words[] pages;
  private int capacity;
  private int size;

  public Table(int arity, MemoryBudget budget) {
    this.arity = arity;
    this.budget = budget;
    pages = new Words[] {new Words(0, budget)};
    members = new Slots(this, IntStream.range(0, arity).toArray(), budget);
  }

  public int arity() {
    return arity;
  }

  public int size() {
    return size;
  }

  public long get(int row, int column) {
    return pages[row >>> PAGE_SHIFT].get((row & (PAGE_ROWS - 1)) * arity + column);
  }

  /** Adds a row. A table is filled with one of this, {@link #intern} and {@link #add}. */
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
    int slot = members.find(tuple);
    int row = members.row(slot);
    if (row < 0) {
      row = size;
      append(tuple);
      members.put(slot, row);
      hashed++;
    }
    return row;
  }

  /** Adds a tuple unless it is there, and says whether it was new. */
  public boolean add(long[] tuple) {
    if (matrix == null ? size >= matrixAt : matrix.place(tuple) < 0) {
      chooseMembers(tuple);
    }
    int before = size;
    if (matrix == null) {
      intern(tuple);
    } else if (matrix.add(matrix.place(tuple))) {
      append(tuple);
    }
    return size > before;
  }

  /** Speeds up the adding of these columns of some rows, if that follows. */
  public void prefetch(Batch rows, int[] columns) {
    if (matrix == null) {
      members.prefetch(rows, columns);
    }
  }

  private void chooseMembers(long[] next) {
    dropMatrix();
    matrix = BitMatrix.of(this, next, budget);
    matrixAt = (int) Math.min(MAX_ROWS, 4L * size);
    if (matrix != null) {
      budget.charge(matrix.bytes());
      return;
    }
    for (long[] tuple = new long[arity]; hashed < size; hashed++) {
      members.put(members.find(read(hashed, tuple)), hashed);
    }
  }

  private void dropMatrix() {
    budget.release(matrix == null ? 0 : matrix.bytes());
    matrix = null;
  }

  /** Whether a table that is a set has a tuple. */
  public boolean contains(long[] tuple) {
    return matrix != null
        ? matrix.has(matrix.place(tuple))
        : size > 0 && members.row(members.find(tuple)) >= 0;
  }

  /** Fills {@code tuple} with a row, and returns it. */
  public long[] read(int row, long[] tuple) {
    for (int column = 0; column < arity; column++) {
      tuple[column] = get(row, column);
    }
    return tuple;
  }

  public void addAll(Batch rows) {
    rows.forEach(this::add);
  }

  /** Hands over each row that it has now, in an array that is reused. */
  public void forEach(Consumer<long[]> action) {
    long[] tuple = new long[arity];
    for (int row = 0, end = size; row < end; row++) {
      action.accept(read(row, tuple));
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
  public double distinct(int column) {
    int sample = Math.min(size, SAMPLE_ROWS);
    Long2IntOpenHashMap counts = new Long2IntOpenHashMap();
    for (int i = 0; i < sample; i++) {
      counts.addTo(get(sample == size ? i : (int) (i * SAMPLE_STRIDE % size), column), 1);
    }
    double once = (double) counts.values().intStream().filter(count -> count == 1).count();
    return size == 0 ? 0 : counts.size() / (1 - (1 - (double) sample / size) * once / sample);
  }

  public HashIndex index(List<Integer> columns) {
    return indexes.computeIfAbsent(
        columns,
        unused -> new HashIndex(this, columns.stream().mapToInt(i -> i).toArray(), budget));
  }

  /** Drops all rows, and gives back the memory of all but a few. */
  public void clear() {
    if (capacity > PAGE_ROWS) {
      Arrays.stream(pages, 1, capacity >>> PAGE_SHIFT).forEach(Words::release);
      pages = new Words[] {pages[0]};
      capacity = PAGE_ROWS;
    }
    size = 0;
    hashed = 0;
    matrixAt = PAGE_ROWS;
    dropMatrix();
    members.clear();
    indexes.values().forEach(HashIndex::clear);
  }

  /** Gives back all memory. The table is not used again. */
  public void release() {
    clear();
    pages[0].release();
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
