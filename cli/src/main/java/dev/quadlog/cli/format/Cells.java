package dev.quadlog.cli.format;

import dev.quadlog.datalog.Rows;
import org.jspecify.annotations.Nullable;

/**
 * The terms of the current row in one notation. It remembers recent ones, since results repeat
 * them.
 */
final class Cells {
  private static final int FIRST_SLOTS = 1 << 4;
  private static final int MAX_SLOTS = 1 << 16;
  private static final int MAX_REMEMBERED_BYTES = 200;

  private final Rows rows;
  private final Notation notation;
  private long[] keys = new long[FIRST_SLOTS];
  private byte[] @Nullable [] texts = new byte[FIRST_SLOTS][];
  private int misses;

  Cells(Rows rows, Notation notation) {
    this.rows = rows;
    this.notation = notation;
  }

  /** No bytes if the variable is unbound. */
  byte[] get(int column) {
    long key = rows.key(column);
    int slot = slot(key);
    byte[] text = keys[slot] == key ? texts[slot] : null;
    return text != null ? text : encode(key, column);
  }

  private byte[] encode(long key, int column) {
    byte[] text = notation.encode(rows, column);
    if (++misses > 2 * keys.length && keys.length < MAX_SLOTS) {
      keys = new long[8 * keys.length];
      texts = new byte[keys.length][];
    }
    if (text.length <= MAX_REMEMBERED_BYTES) {
      keys[slot(key)] = key;
      texts[slot(key)] = text;
    }
    return text;
  }

  /**
   * Keys come in a few runs, which the high bits tell apart. Those of values may agree in their low
   * bits.
   */
  private int slot(long key) {
    return Long.hashCode(key + (key >>> 16) + (key >>> Integer.SIZE) / 40_503) & (keys.length - 1);
  }
}
