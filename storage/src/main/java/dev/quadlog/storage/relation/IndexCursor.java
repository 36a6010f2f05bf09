package dev.quadlog.storage.relation;

import dev.quadlog.storage.lmdb.KeyValues;

/**
 * A position in an index. Seeking near the last position touches only the current block, so probes
 * in ascending order cost about as much as a merge. After a write, seek again.
 */
public final class IndexCursor {
  private static final byte[] NO_KEY = {};

  private final Index index;
  private final KeyValues map;
  private final Block block;
  private byte[] blockKey = NO_KEY;

  /** The version of the map for which the block is open. */
  private long version = -1;

  /** The place in the block, which is past its rows at the end of the index. */
  private int row;

  IndexCursor(Index index, KeyValues map) {
    this.index = index;
    this.map = map;
    block = new Block(index.arity());
  }

  /** Moves to the first tuple that starts with {@code key} or a greater prefix, if any. */
  public boolean seek(long[] key, int length) {
    if (version == map.version() && block.rows() > 0) {
      int near = Math.min(row, block.rows() - 1);
      if (block.compare(near, key, length) >= 0) {
        if (near > 0 && block.compare(near - 1, key, length) < 0) {
          return moveTo(near);
        }
        if (block.compare(0, key, length) < 0) {
          return moveTo(block.search(0, key, length, true));
        }
      } else {
        int found = block.search(near + 1, key, length, true);
        if (found < block.rows() || index.isLast(blockKey)) {
          return moveTo(found);
        }
      }
    }
    return open(index.key(key, length)) && moveTo(block.search(0, key, length, true));
  }

  /** Moves to the first tuple that starts with {@code key}, and says whether there is one. */
  public boolean find(long[] key, int length) {
    return seek(key, length) && startsWith(key, length);
  }

  /**
   * Moves to the last tuple that starts with {@code key} or a lesser prefix, if any. The key has at
   * most 32 values.
   */
  public boolean seekLast(long[] key, int length) {
    byte[] after = index.keyAfter(key, length);
    return (open(after) && moveBackTo(block.search(0, key, length, false) - 1))
        || (version != map.version() && openBefore(after));
  }

  public boolean next() {
    return advance(1);
  }

  /** Moves on by {@code count} tuples, at most as many as {@link #run} reported. */
  public boolean advance(int count) {
    checkCurrent();
    return moveTo(row + count);
  }

  /** Moves back by one tuple, if there is one before. */
  public boolean previous() {
    checkCurrent();
    return moveBackTo(row - 1);
  }

  /**
   * Moves past all tuples that start with {@code key} or a lesser prefix, as the current one must.
   */
  public boolean skip(long[] key, int length) {
    checkCurrent();
    int end = block.search(row + 1, key, length, false);
    if (end < block.rows() || length > Index.KEY_COLUMNS) {
      return moveTo(end);
    }
    return open(index.keyAfter(key, length)) && moveTo(block.search(0, key, length, false));
  }

  /**
   * Moves past the tuples that start with {@code key} or a lesser prefix, and returns how many
   * those were. It reads the blocks between, but not their tuples.
   *
   * @param enough a count at which to give up
   */
  public long pass(long[] key, int length, long enough) {
    checkCurrent();
    long count = 0;
    for (boolean more = true; more; ) {
      int end = block.search(row, key, length, false);
      count += end - row;
      more = end == block.rows() && count < enough;
      more &= moveTo(end);
    }
    return count;
  }

  /** Whether it stands on a tuple, and has not passed the end. */
  public boolean hasTuple() {
    return version == map.version() && row < block.rows();
  }

  public boolean startsWith(long[] key, int length) {
    return block.compare(row, key, length) == 0;
  }

  /**
   * How many tuples from here to the end of the block start with {@code key} or a lesser prefix.
   */
  public int run(long[] key, int length) {
    checkCurrent();
    return block.search(row, key, length, false) - row;
  }

  public long get(int position) {
    return block.get(position, row);
  }

  /** One position of a later tuple of a {@link #run}. */
  public long get(int position, int ahead) {
    return block.get(position, row + ahead);
  }

  /** Copies one position of the next {@code count} tuples of a {@link #run}. */
  public void copy(int position, int count, long[] target, int offset) {
    block.copy(position, row, count, target, offset);
  }

  /** Moves to where another cursor of the same index stands, without a visit to the store. */
  public void moveTo(IndexCursor other) {
    other.checkCurrent();
    block.open(other.block);
    blockKey = other.blockKey;
    version = other.version;
    row = other.row;
  }

  private boolean moveTo(int target) {
    row = target;
    return target < block.rows()
        || (!index.isLast(blockKey) && open(KeyValues.after(blockKey)) && block.rows() > 0);
  }

  private boolean moveBackTo(int target) {
    row = target;
    return target >= 0 || openBefore(blockKey);
  }

  private boolean open(byte[] key) {
    synchronized (map) {
      view(map.covering(key));
    }
    return readHeader();
  }

  /** Moves to the last tuple of the block before a key. */
  private boolean openBefore(byte[] key) {
    synchronized (map) {
      view(map.lower(key));
      // This proves that no block lies between.
      map.covering(version < 0 ? index.key(new long[0], 0) : KeyValues.after(blockKey));
    }
    return readHeader() && moveBackTo(block.rows() - 1);
  }

  private void view(boolean found) {
    blockKey = found ? map.key() : NO_KEY;
    version = index.owns(blockKey) ? map.version() : -1;
    if (version >= 0) {
      block.view(map);
    }
  }

  private boolean readHeader() {
    if (version >= 0) {
      block.readHeader();
      row = 0;
    }
    return version >= 0;
  }

  private void checkCurrent() {
    if (!hasTuple()) {
      throw new IllegalStateException("the cursor has no position, or its transaction moved on");
    }
  }
}
