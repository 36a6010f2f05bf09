package dev.quadlog.storage.relation;

import dev.quadlog.storage.lmdb.KeyValues;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Merges sorted inserts or deletes into an index, rewriting only the blocks that they fall in. One
 * tuple and a bulk load take this same path.
 *
 * <p>A merge sees both neighbours of each change, which tells which of the tuple's prefixes appear
 * or vanish. That keeps the statistics exact at no further cost.
 */
final class IndexEditor {
  private static final int BLOCK_ROWS = 256;

  private final Index index;
  private final KeyValues map;
  private final SortedTuples changes;
  private final boolean insert;
  private final int arity;
  private final int keyColumns;
  private final Block block;
  private final IndexStatistics.Update statistics;

  private long[] change;
  private long[] lastChange;
  private boolean hasChange;
  private long changed;

  /** The last tuple before the point of the merge. */
  private final long[] before;

  private boolean hasBefore;

  /** Merged tuples that are not yet in a block. */
  private long[] pending = {};

  private int pendingRows;

  /** The key of the block being replaced, which the last of its successors keeps. */
  private byte[] blockKey = {};

  /** The floor of the next block to be written. */
  private byte[] floor = {};

  private boolean deleted;

  IndexEditor(Index index, KeyValues map, SortedTuples changes, boolean insert) {
    this.index = index;
    this.map = map;
    this.changes = changes;
    this.insert = insert;
    arity = index.arity();
    keyColumns = Math.min(arity, Index.KEY_COLUMNS);
    block = new Block(arity);
    statistics = index.statistics().update(insert ? 1 : -1);
    change = new long[arity];
    lastChange = new long[arity];
    before = new long[arity];
  }

  long apply() {
    hasChange = changes.next(change);
    while (hasChange) {
      mergeOneBlock();
    }
    statistics.finish();
    return changed;
  }

  private void mergeOneBlock() {
    map.covering(index.key(change, arity));
    blockKey = map.key();
    floor = map.floor();
    deleted = false;
    block.open(map);
    List<long[]> old = IntStream.range(0, block.rows()).mapToObj(block::tuple).toList();
    long[] bound = index.isLast(blockKey) ? null : index.values(blockKey);
    long[] after = readNeighbours();
    long changedBefore = changed;
    int next = 0;
    while (hasChange
        && (bound == null || Arrays.compare(change, 0, keyColumns, bound, 0, keyColumns) <= 0)) {
      if (insert && bound == null && next == old.size() && (!hasBefore || precedes(before))) {
        appendRest();
        break;
      }
      while (next < old.size() && precedes(old.get(next))) {
        emit(old.get(next++));
      }
      boolean present = next < old.size() && shared(old.get(next), change) == arity;
      if (present != insert) {
        next += present ? 1 : 0;
        long[] following = next < old.size() ? old.get(next) : after;
        record(
            Math.max(
                hasBefore ? shared(before, change) : 0,
                following != null ? shared(following, change) : 0));
        if (insert) {
          emit(change);
        }
      }
      nextChange();
    }
    old.subList(next, old.size()).forEach(this::emit);
    if (changed > changedBefore || deleted) {
      finishBlock();
    }

    pendingRows = 0;
  }

  /** Inserts all further changes, which lie beyond every tuple of the index. */
  private void appendRest() {
    while (hasChange) {
      int shared = hasBefore ? shared(before, change) : 0;
      if (!hasBefore || shared < arity) {
        record(shared);
        emit(change);
      }
      hasChange = changes.next(change);
    }
  }

  /** The length of the common prefix. For so few values, a loop is faster than the library. */
  private int shared(long[] one, long[] other) {
    int length = 0;
    while (length < arity && one[length] == other[length]) {
      length++;
    }
    return length;
  }

  /** Notes the tuple before the block that was just read, and returns the one after it. */
  private long @Nullable [] readNeighbours() {
    hasBefore = false;
    if (floor.length > index.key(before, 0).length) {
      map.covering(Arrays.copyOf(floor, floor.length - 1));
      block.open(map);
      setBefore(block.tuple(block.rows() - 1));
    }
    if (index.isLast(blockKey)) {
      return null;
    }
    map.covering(KeyValues.after(blockKey));
    block.open(map);
    return block.rows() == 0 ? null : block.tuple(0);
  }

  private boolean precedes(long[] tuple) {
    int same = shared(tuple, change);
    return same < arity && tuple[same] < change[same];
  }

  private void nextChange() {
    long[] spare = lastChange;
    lastChange = change;
    change = spare;
    do {
      hasChange = changes.next(change);
    } while (hasChange && shared(change, lastChange) == arity);
  }

  /** Counts the change, whose longest common prefix with a neighbour has so many values. */
  private void record(int shared) {
    statistics.record(change, shared);
    index.report(change, insert);
    changed++;
  }

  private void setBefore(long[] tuple) {
    System.arraycopy(tuple, 0, before, 0, arity);
    hasBefore = true;
  }

  private void emit(long[] tuple) {
    int start = pendingRows * arity;
    if (start + arity > pending.length) {
      pending = Arrays.copyOf(pending, 2 * (BLOCK_ROWS * arity + start));
    }
    for (int column = 0; column < arity; column++) {
      before[column] = tuple[column];
      pending[start + column] = tuple[column];
    }
    hasBefore = true;
    // Holding a block's worth back leaves no tiny block at the end.
    if (++pendingRows >= 2 * BLOCK_ROWS && pendingRows % BLOCK_ROWS == 0) {
      split(BLOCK_ROWS);
    }
  }

  /** The first place from {@code row} on where pending tuples can be parted by a key. */
  private int cutAt(int row) {
    int cut = row;
    while (cut < pendingRows) {
      int a = (cut - 1) * arity;
      int b = cut * arity;
      if (!Arrays.equals(pending, a, a + keyColumns, pending, b, b + keyColumns)) {
        break;
      }
      cut++;
    }
    return cut;
  }

  /** Writes at least so many pending tuples as a block of their own, if that leaves others. */
  private void split(int atLeast) {
    int rows = cutAt(atLeast);
    if (rows < pendingRows) {
      // LMDB fills its pages best if no key follows those that are added.
      deleteOldBlock();
      write(index.key(Arrays.copyOfRange(pending, (rows - 1) * arity, rows * arity), arity), rows);
    }
  }

  private void finishBlock() {
    if (pendingRows > BLOCK_ROWS) {
      split(pendingRows / 2);
    }
    if (pendingRows > 0 || index.isLast(blockKey)) {
      write(blockKey, pendingRows);
      return;
    }
    // The next block takes over the range of the empty one.
    deleteOldBlock();
    map.covering(KeyValues.after(blockKey));
    map.put(map.key(), map.value(), floor);
  }

  private void write(byte[] key, int rows) {
    map.put(key, BlockEncoder.encode(pending, arity, rows), floor);
    floor = KeyValues.after(key);
    pendingRows -= rows;
    System.arraycopy(pending, rows * arity, pending, 0, pendingRows * arity);
  }

  private void deleteOldBlock() {
    if (!deleted) {
      map.delete(blockKey);
      deleted = true;
    }
  }
}
