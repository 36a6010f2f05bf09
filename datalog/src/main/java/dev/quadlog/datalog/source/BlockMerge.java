package dev.quadlog.datalog.source;

import dev.quadlog.datalog.table.Batch;
import dev.quadlog.storage.relation.IndexCursor;
import org.jspecify.annotations.Nullable;

/**
 * Merges ascending probes with one block of an index, on arrays. It pays where several probes fall
 * into the block.
 */
final class BlockMerge {
  /** The place of the probed value in the index. Those before it are constants. */
  private final int position;

  /** The matches of a probe that agree on this many places give one row. */
  private final int width;

  /** For each place in the index, the column of the output that takes it, or -1. */
  private final int[] targets;

  private final Batch block;

  /** For each row that a run writes, the first of its tuples. */
  private int[] matches = {};

  /** The next probe, which {@link #run} moves on. */
  int probe;

  BlockMerge(int position, int width, int[] targets) {
    this.position = position;
    this.width = width;
    this.targets = targets;
    block = new Batch(width);
  }

  /**
   * Joins the probes that are below the last of the next {@code tuples} at a cursor, for as long as
   * the output has room. The cursor stays. Returns the new size of the output.
   *
   * @param origins takes the number of each row's probe
   */
  int run(
      IndexCursor cursor,
      int tuples,
      Batch probes,
      Batch output,
      int[] origins,
      int size,
      int room) {
    block.resize(tuples);
    for (int i = position; i < width; i++) {
      cursor.copy(i, tuples, block.column(i), 0);
    }
    matches = matches.length < room ? new int[room] : matches;
    int filled = match(probes.column(0), probes.size(), output.weights(), origins, size, room);
    for (int i = position + 1; i < width; i++) {
      if (targets[i] >= 0) {
        long[] from = block.column(i);
        long[] to = output.column(targets[i]);
        for (int row = size; row < filled; row++) {
          to[row] = from[matches[row]];
        }
      }
    }
    return filled;
  }

  private int match(
      long[] values, int count, long @Nullable [] weights, int[] origins, int size, int room) {
    long[] keys = block.column(position);
    long bound = keys[block.size() - 1];
    int filled = size;
    int next = probe;
    for (int start = 0; next < count && values[next] < bound; next++) {
      long value = values[next];
      while (keys[start] < value) {
        start++;
      }
      int end = start;
      while (keys[end] == value) {
        end++;
      }
      if (end - start > room - filled) {
        break;
      }
      for (int first = start, beyond; first < end; first = beyond, filled++) {
        beyond = width == position + 1 ? end : endOfRepeats(first, end);
        origins[filled] = next;
        matches[filled] = first;
        if (weights != null) {
          weights[filled] = (long) beyond - first;
        }
      }
    }
    probe = next;
    return filled;
  }

  private int endOfRepeats(int first, int end) {
    int beyond = width == targets.length ? first + 1 : end;
    for (int i = position + 1; i < width && beyond > first + 1; i++) {
      long[] column = block.column(i);
      int same = first + 1;
      while (same < beyond && column[same] == column[first]) {
        same++;
      }
      beyond = same;
    }
    return beyond;
  }
}
