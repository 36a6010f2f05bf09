package dev.quadlog.datalog.function;

import static java.util.Objects.requireNonNull;

import dev.quadlog.datalog.table.Batch;
import dev.quadlog.storage.value.Value;
import org.jspecify.annotations.Nullable;

/** A compiled expression as a step uses it, for one thread. */
public final class BatchExpression {
  /** Among {@link #addends}, a double whose bits stand in the second array. */
  public static final long COMPUTED_DOUBLE = Results.DOUBLE;

  /** Among {@link #addends}, a value that {@link #value} gives. */
  public static final long COMPUTED_VALUE = Results.VALUE;

  /** Each part of an expression holds its results for all rows at hand. This bounds their total. */
  private static final int MAX_RESULTS = 1 << 17;

  /** Fewer rows are not worth sorting. */
  private static final int LEAST_SORTED = 64;

  /** What a caller wants of each result. */
  private enum Form {
    ID,
    TRUTH,
    ADDEND
  }

  private final Evaluator evaluator;
  private final int[] columns;
  private final boolean oncePerTerm;
  private final Batch slice;
  private final Batch outputs = new Batch(2);
  private @Nullable Value[] values = {};
  private int maxRows;
  private @Nullable DistinctTerms distinct;

  /**
   * The evaluator reads batches that have only the given columns of the caller's.
   *
   * @param oncePerTerm whether it reads one column, and costs so much that repeats are worth
   *     finding
   */
  BatchExpression(Evaluator evaluator, int[] columns, int parts, boolean oncePerTerm) {
    this.evaluator = evaluator;
    this.columns = columns;
    this.oncePerTerm = oncePerTerm;
    slice = new Batch(columns.length);
    maxRows = Math.max(1, MAX_RESULTS / parts);
  }

  /**
   * The id of each row's result, or {@link TermIds#NONE} on an error. It is good until the next
   * call.
   */
  public long[] ids(Batch rows) {
    return evaluate(rows, Form.ID).column(0);
  }

  /** Likewise each row's effective boolean value. */
  public long[] truths(Batch rows) {
    return evaluate(rows, Form.TRUTH).column(0);
  }

  /**
   * The results for an aggregate, which mostly needs no ids. The first column is as {@link #ids},
   * but for computed values and for ids in the current format. The second has the bits of doubles.
   */
  public Batch addends(Batch rows) {
    values = values.length < rows.size() ? new Value[rows.size()] : values;
    return evaluate(rows, Form.ADDEND);
  }

  /** The computed value of a row of the last {@link #addends}. */
  public Value value(int row) {
    return requireNonNull(values[row]);
  }

  private Batch evaluate(Batch rows, Form form) {
    long[][] inputs = rows.columns(columns);
    if (!oncePerTerm
        || rows.size() < LEAST_SORTED
        || DistinctTerms.ascend(inputs[0], rows.size())) {
      return evaluate(inputs, rows.size(), form);
    }
    distinct = distinct != null ? distinct : new DistinctTerms();
    Batch terms = distinct.gather(inputs[0], rows.size());
    return distinct.scatter(evaluate(terms.columns(), terms.size(), form));
  }

  private Batch evaluate(long[][] inputs, int size, Form form) {
    outputs.resize(size);
    for (int from = 0; from < size; ) {
      int count = Math.min(maxRows, size - from);
      slice.resize(count);
      for (int column = 0; column < inputs.length; column++) {
        System.arraycopy(inputs[column], from, slice.column(column), 0, count);
      }
      try {
        convert(evaluator.evaluate(slice), count, form, from);
        from += count;
      } catch (Results.TooLarge e) {
        maxRows = Math.max(1, count / 4);
      }
    }
    return outputs;
  }

  private void convert(Results results, int count, Form form, int offset) {
    long[] ids = outputs.column(0);
    for (int row = 0; row < count; row++) {
      if (form == Form.TRUTH) {
        ids[offset + row] = results.truth(row);
      } else if (form == Form.ADDEND && results.ids[row] == Results.VALUE && !oncePerTerm) {
        ids[offset + row] = COMPUTED_VALUE;
        values[offset + row] = results.value(row);
      } else if (form == Form.ID || !results.isPrimitive(row)) {
        ids[offset + row] = results.id(row);
      } else {
        ids[offset + row] = results.ids[row];
        if (results.ids[row] == Results.DOUBLE) {
          outputs.column(1)[offset + row] = Double.doubleToRawLongBits(results.toDouble(row));
        }
      }
    }
  }
}
