package dev.quadlog.storage.relation;

import dev.quadlog.storage.lmdb.KeyValues;

/**
 * A position in an index. Seeking near the last position touches only the current block, so probes
 * in ascending order cost about as much as a merge. After a write, seek again.
 */
public final class IndexCursor {
  private final Index index;
  private final KeyValues map;
  private final Block block;
  private boolean valid;
  private long version;
  private int row;

  IndexCursor(Index index, KeyValues map) {
    this.index = index;
    this.map = map;
    block = new Block(index.arity());
  }

  /** Moves to the first tuple that starts with {@code key} or a greater prefix, if any. */
  public boolean seek(long[] key, int length) {
    if (valid && version == map.version()) {
      if (block.compare(row, key, length) >= 0) {
        if (row > 0 && block.compare(row - 1, key, length) < 0) {
          return true;
        }
        if (block.compare(0, key, length) < 0) {
          row = block.search(0, key, length, true);
          return true;
        }
      } else if (block.compare(block.rows() - 1, key, length) >= 0) {
        row = block.search(row + 1, key, length, true);
        return true;
      }
    }
    return open(index.key(key, length)) && moveTo(block.search(0, key, length, true));
  }

  /** Moves to the first tuple that starts with {@code key}, and says whether there is one. */
  public boolean find(long[] key, int length) {
    return seek(key, length) && startsWith(key, length);
  }

  public boolean next() {
    return advance(1);
  }

  /** Moves on by {@code count} tuples, at most as many as {@link #run} reported. */
  public boolean advance(int count) {
    checkCurrent();
    return moveTo(row + count);
  }

  /** Moves past all tuples that start with {@code key}, as the current one must. */
  public boolean skip(long[] key, int length) {
    checkCurrent();
    int end = block.search(row + 1, key, length, false);
    if (end < block.rows() || length > Index.KEY_COLUMNS) {
      return moveTo(end);
    }
    return open(index.keyAfter(key, length)) && moveTo(block.search(0, key, length, false));
  }

  public boolean startsWith(long[] key, int length) {
    return block.compare(row, key, length) == 0;
  }

  /** How many tuples from here to the end of the block start with {@code key}. */
  public int run(long[] key, int length) {
    checkCurrent();
    return block.search(row, key, length, false) - row;
  }

  public long get(int position) {
    return block.get(position, row);
  }

  /** Copies one position of the next {@code count} tuples of a {@link #run}. */
  public void copy(int position, int count, long[] target, int offset) {
    for (int i = 0; i < count; i++) {
      target[offset + i] = block.get(position, row + i);
    }
  }

  /** Moves to where another cursor of the same index stands, without a visit to the store. */
  public void moveTo(IndexCursor other) {
    other.checkCurrent();
    block.open(other.block);
    valid = true;
    version = other.version;
    row = other.row;
  }

  private boolean moveTo(int target) {
    if (target < block.rows()) {
      row = target;
      return true;
    }
    return open(index.keyAfter(block.tuple(block.rows() - 1), index.arity()));
  }

  private boolean open(byte[] key) {
    synchronized (map) {
      valid = map.ceiling(key) && index.ownsPosition();
      if (valid) {
        block.view(map);
      }
    }
    if (valid) {
      block.readHeader();
      version = map.version();
      row = 0;
    }
    return valid;
  }

  private void checkCurrent() {
    if (!valid || version != map.version()) {
      throw new IllegalStateException("the cursor has no position, or its transaction moved on");
    }
  }
}
