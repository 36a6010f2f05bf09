package dev.quadlog.datalog.source;

import dev.quadlog.datalog.table.Batch;
import dev.quadlog.storage.relation.IndexCursor;
/**
 * Merges ascending probes with one block of an index, on arrays. It pays where several probes fall
 * into the block.
 */
final class BlockMerge {
  /** The place of the probed value in the index. Those before it are constants. */
  private final int position;

  /** For each place in the index, the column of the output that takes it, or -1. */
  private final int[] targets;

  /** Whether a probe gives a row for each match, and not one for all. */
  private final boolean lists;

  private final Batch block;

  /** The next probe, which {@link #run} moves on. */
  int probe;

  BlockMerge(int position, int[] targets, boolean lists) {
    this.position = position;
    this.targets = targets;
    this.lists = lists;
    block = new Batch(targets.length);
  }

  /**
   * Joins the probes that are below the last of the next {@code tuples} at a cursor, for as long as
   * the output has room. The cursor stays. Returns the new size of the output.
   *
   * @param origins takes the number of each row's probe
   */
  int run(IndexCursor cursor, int tuples, Batch probes, Batch output, int[] origins, int size, int room) {
    block.resize(tuples);
    for (int i = position; i < targets.length; i++) {
      if (i == position || (lists && targets[i] >= 0)) {
        cursor.copy(i, tuples, block.column(i), 0);
      }
    }
    long[] keys = block.column(position);
    long[] values = probes.column(0);
    long[] weights = output.weights();
    long bound = keys[tuples - 1];
    int filled = size;
    int next = probe;
    for (int start = 0; next < probes.size() && values[next] < bound; next++) {
      long value = values[next];
      while (keys[start] < value) {
        start++;
      }
      int end = start;
      while (keys[end] == value) {
        end++;
      }
      if (end == start) {
        continue;
      } else if ((lists ? end - start : 1) > room - filled) {
        break;
      }
      for (int match = start; match < (lists ? end : start + 1); match++, filled++) {
        origins[filled] = next;
        if (weights != null) {
          weights[filled] = lists ? 1 : end - start;
        }
        copy(match, output, filled);
      }
    }
    probe = next;
    return filled;
  }

  private void copy(int match, Batch output, int at) {
    for (int i = position + 1; lists && i < targets.length; i++) {
      if (targets[i] >= 0) {
        output.column(targets[i])[at] = block.column(i)[match];
      }
    }
  }
}
