package dev.quadlog.datalog.source;

import dev.quadlog.datalog.function.RangeFilter;
import dev.quadlog.datalog.table.Batch;
import dev.quadlog.storage.relation.Index;
import dev.quadlog.storage.relation.IndexCursor;
import java.util.Arrays;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/**
 * Reads the tuples of a stored index that start with some constants. It passes over the ranges that
 * its guide rules out, and gives tuples that agree within the path's width once, with their number
 * as the weight if that is wanted.
 */
final class RangeScan implements Matches {
  private final Index index;
  private final IndexCursor cursor;
  private final ScanGuide guide;
  private final int prefix;
  private final int width;
  private final boolean weighs;

  /** These are by position in the index. */
  private final int[] targets;

  private final long[] key;
  private final Batch decoded;
  private int[] starts = {};

  /** The number of all matches, once it is known. */
  private long total = -1;

  private int rows;
  private int row;

  /** Whether the cursor is on a tuple for {@code row} that has not been handed on. */
  private boolean matching;

  /** The path's prefix must hold all known columns, and those must be constants. */
  RangeScan(Index index, AccessPath path, Binding binding) {
    this.index = index;
    cursor = index.cursor();
    guide = binding.guide();
    prefix = path.prefix();
    width = path.width();
    weighs = path.weighs();
    targets = new int[index.arity()];
    Arrays.setAll(targets, i -> binding.output(index.column(i)));
    key = new long[index.arity()];
    Arrays.setAll(key, i -> i < prefix ? binding.value(index.column(i), Batch.unit(), 0) : 0);
    decoded = new Batch(width);
  }

  @Override
  public void find(Batch input) {
    rows = input.size();
    row = -1;
    matching = false;
  }

  @Override
  public int next(Batch output, int[] origins, int room) {
    long[] weights = weighs ? output.weigh() : null;
    int size = 0;
    while (size < room && (matching || nextRow())) {
      int count =
          width == prefix ? countAll(weights, size) : step(output, weights, size, room - size);
      Arrays.fill(origins, size, size + count, row);
      size += count;
    }
    return size;
  }

  private boolean nextRow() {
    if (++row < rows) {
      matching =
          (guide.backwards() ? cursor.seekLast(key, prefix) : cursor.seek(key, prefix))
              && cursor.startsWith(key, prefix);
    }
    row = matching ? row : rows;
    return matching;
  }

  private int countAll(long @Nullable [] weights, int at) {
    if (weights != null) {
      total = total >= 0 ? total : passGroup(prefix, 0);
      weights[at] = total;
    }
    matching = false;
    return 1;
  }

  /** Writes at most {@code room} rows, moves on, and returns how many it wrote. */
  private int step(Batch output, long @Nullable [] weights, int at, int room) {
    RangeFilter.Range range = guide.ranges().apply(cursor.get(prefix));
    int count = range.verdict() == RangeFilter.Verdict.NONE ? 0 : 1;
    if (guide.backwards()) {
      takeOne(output, at);
      key[prefix] = count == 0 ? range.first() : key[prefix];
      matching = cursor.seek(key, count == 0 ? prefix + 1 : width) && cursor.previous();
    } else if (count == 0) {
      key[prefix] = range.last();
      matching = cursor.skip(key, prefix + 1);
    } else if (weights != null && guide.samples() && range.verdict() == RangeFilter.Verdict.ALL) {
      takeOne(output, at);
      key[prefix] = range.last();
      weights[at] = cursor.pass(key, prefix + 1, Long.MAX_VALUE);
      matching = cursor.hasTuple();
    } else {
      key[prefix] = range.last();
      count = takeMany(Math.min(room, cursor.run(key, prefix + 1)), output, weights, at);
    }
    matching = matching && cursor.startsWith(key, prefix);
    return count;
  }

  /** Copies the tuple at the cursor to the output and to the key. */
  private void takeOne(Batch output, int at) {
    for (int i = prefix; i < width; i++) {
      key[i] = cursor.get(i);
      if (targets[i] >= 0) {
        output.column(targets[i])[at] = key[i];
      }
    }
  }

  /** Takes so many tuples of the current block, and all others that repeat the last. */
  private int takeMany(int tuples, Batch output, long @Nullable [] weights, int at) {
    decoded.resize(tuples);
    for (int i = prefix; i < width; i++) {
      cursor.copy(i, tuples, decoded.column(i), 0);
      key[i] = decoded.column(i)[tuples - 1];
    }
    int count = collapse(tuples, weights, at);
    for (int i = prefix; i < width; i++) {
      if (targets[i] >= 0) {
        System.arraycopy(decoded.column(i), 0, output.column(targets[i]), at, count);
      }
    }
    matching = cursor.advance(tuples);
    if (matching && width < key.length && cursor.startsWith(key, width)) {
      if (weights != null) {
        weights[at + count - 1] = passGroup(width, weights[at + count - 1]);
      } else {
        cursor.skip(key, width);
      }
      matching = cursor.hasTuple();
    }
    return count;
  }

  /** Keeps the first of equal decoded rows, and returns how many are left. */
  private int collapse(int tuples, long @Nullable [] weights, int at) {
    if (width == key.length && weights == null) {
      return tuples;
    }
    starts = starts.length <= tuples ? new int[2 * tuples] : starts;
    int count = findStarts(tuples);
    for (int column = prefix; count < tuples && column < width; column++) {
      long[] values = decoded.column(column);
      for (int i = 0; i < count; i++) {
        values[i] = values[starts[i]];
      }
    }
    for (int i = 0; weights != null && i < count; i++) {
      weights[at + i] = (long) starts[i + 1] - starts[i];
    }
    return count;
  }

  /**
   * Notes where each run of equal decoded rows starts, and where the last ends. Returns their
   * number.
   */
  private int findStarts(int tuples) {
    long[] first = decoded.column(prefix);
    long[] last = decoded.column(width - 1);
    int count = 1;
    for (int i = 1; i < tuples; i++) {
      long differing = (first[i] ^ first[i - 1]) | (last[i] ^ last[i - 1]);
      for (int column = prefix + 1; column < width - 1; column++) {
        differing |= decoded.column(column)[i] ^ decoded.column(column)[i - 1];
      }
      starts[count] = i;
      // Ids are not negative, so this adds 1 unless the rows are equal, and has no branch to
      // mispredict.
      count += (int) (-differing >>> 63);
    }
    starts[count] = tuples;
    return count;
  }

  /**
   * Moves past the tuples that start with the key, some of which may be behind, and returns their
   * number.
   */
  private long passGroup(int length, long behind) {
    OptionalLong known = index.statistics().tuples(key, length);
    if (known.isEmpty()) {
      return behind + cursor.pass(key, length, Long.MAX_VALUE);
    }
    cursor.skip(key, length);
    return known.getAsLong();
  }
}
