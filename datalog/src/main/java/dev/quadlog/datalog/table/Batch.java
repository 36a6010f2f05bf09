package dev.quadlog.datalog.table;

import java.util.Arrays;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Some rows, column by column. It belongs to its producer, whose next call overwrites it. */
public final class Batch {
  public static final int MAX_ROWS = 4096;

  private static final int FIRST_CAPACITY = 16;
  private static final long[] NO_WEIGHTS = {};

  private final long[][] columns;
  private int capacity;
  private int size;

  /** How many rows each stands for, if the batch is weighed. Only the rows for an aggregate are. */
  private long[] weights = NO_WEIGHTS;

  private boolean weighed;

  public Batch(int width) {
    columns = new long[width][0];
  }

  /** The one row without columns, with which evaluation starts. */
  public static Batch unit() {
    return new Batch(0).resize(1);
  }

  public int width() {
    return columns.length;
  }

  public int size() {
    return size;
  }

  public long[] column(int number) {
    return columns[number];
  }

  /** The arrays of all columns. They are replaced when the batch grows. */
  public long[][] columns() {
    return columns;
  }

  public long[][] columns(int[] numbers) {
    long[][] some = new long[numbers.length][];
    for (int i = 0; i < numbers.length; i++) {
      some[i] = columns[numbers[i]];
    }
    return some;
  }

  /** The weights of the rows, or null if each stands for itself. */
  public long @Nullable [] weights() {
    return weighed ? weights : null;
  }

  /** Gives the rows weights, and returns the array for the caller to fill. */
  public long[] weigh() {
    weights = weights.length < capacity ? new long[capacity] : weights;
    weighed = true;
    return weights;
  }

  public void dropWeights() {
    weighed = false;
  }

  /** Becomes a copy of {@code count} rows of another batch, and returns itself. */
  public Batch copyOf(Batch other, int from, int count) {
    resize(count);
    for (int column = 0; column < columns.length; column++) {
      System.arraycopy(other.columns[column], from, columns[column], 0, count);
    }
    weighed = other.weighed;
    if (weighed) {
      System.arraycopy(other.weights, from, weigh(), 0, count);
    }
    return this;
  }

  /** Sets the size. If that exceeds the capacity, the contents are lost. */
  public Batch resize(int rows) {
    if (rows > capacity) {
      capacity = Math.max(rows, Math.min(MAX_ROWS, 2 * capacity));
      Arrays.setAll(columns, unused -> new long[capacity]);
    }
    size = rows;
    return this;
  }

  /**
   * Empties the batch and says how many rows to write. Batches start small and grow when they fill,
   * so a first answer comes early and a small query allocates little.
   */
  public int restart() {
    resize(size < capacity ? capacity : Math.min(MAX_ROWS, Math.max(FIRST_CAPACITY, 4 * capacity)));
    size = 0;
    return capacity;
  }

  /** Hands over each row in an array that is reused. */
  public void forEach(Consumer<long[]> action) {
    long[] tuple = new long[columns.length];
    for (int row = 0; row < size; row++) {
      for (int column = 0; column < tuple.length; column++) {
        tuple[column] = columns[column][row];
      }
      action.accept(tuple);
    }
  }

  public void copyRow(int row, int[] sources, long[] tuple) {
    for (int i = 0; i < sources.length; i++) {
      tuple[i] = columns[sources[i]][row];
    }
  }
}
