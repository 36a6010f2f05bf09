package dev.quadlog.storage.relation;

import dev.quadlog.storage.lmdb.KeyValues;
import java.nio.ByteOrder;
import java.util.Arrays;
import org.agrona.concurrent.UnsafeBuffer;

/**
 * Reads a block of sorted tuples in place. Any cell can be read without the others, so a block is
 * searched as it lies in the map.
 *
 * <pre>
 * block   = rows:u32 column* cells padding:7            (little-endian)
 * column  = width:u8 bases:u8 [stride:u64] base:u64*   (a stride adds 128 to the width)
 * cells   = for each column, for each row: (base number, offset), packed from the lowest bit up
 * </pre>
 *
 * <p>A value is its base plus an offset of {@code width} bits, times the stride if there is one.
 * Dates and prices, whose ids lie at even distances, have a stride. There is a base for each kind
 * of term in the column, since ids of different kinds lie far apart. A column whose cells would not
 * fit an unaligned 64-bit read has no base and holds whole values. Each column starts on a byte.
 */
final class Block {
  static final int MAX_BASES = 16;
  static final int MAX_CELL_BITS = 56;
  static final int HAS_STRIDE = 0x80;

  private final UnsafeBuffer data = new UnsafeBuffer();
  private final int arity;
  private final int[] widths;
  private final int[] cellBits;
  private final int[] starts;
  private final long[] bases;
  private final long[] strides;
  private int rows;

  Block(int arity) {
    this.arity = arity;
    widths = new int[arity];
    cellBits = new int[arity];
    starts = new int[arity];
    bases = new long[arity * MAX_BASES];
    strides = new long[arity];
  }

  static int bitsFor(long greatest) {
    return Long.SIZE - Long.numberOfLeadingZeros(greatest);
  }

  static int byteLength(int rows, int cellBits) {
    return (int) (((long) rows * cellBits + 7) >>> 3);
  }

  /** Shows the block at the position of {@code map}. */
  void open(KeyValues map) {
    view(map);
    readHeader();
  }

  /** The half of {@link #open} that needs the map. */
  void view(KeyValues map) {
    map.viewValue(data);
  }

  void readHeader() {
    rows = data.getInt(0, ByteOrder.LITTLE_ENDIAN);
    int at = Integer.BYTES;
    for (int column = 0; column < arity; column++) {
      int width = data.getByte(at++);
      int baseCount = data.getByte(at++);
      widths[column] = width & (HAS_STRIDE - 1);
      strides[column] = 1;
      if ((width & HAS_STRIDE) != 0) {
        strides[column] = data.getLong(at, ByteOrder.LITTLE_ENDIAN);
        at += Long.BYTES;
      }
      cellBits[column] = baseCount == 0 ? Long.SIZE : widths[column] + bitsFor(baseCount - 1L);
      bases[column * MAX_BASES] = 0;
      for (int i = 0; i < baseCount; i++, at += Long.BYTES) {
        bases[column * MAX_BASES + i] = data.getLong(at, ByteOrder.LITTLE_ENDIAN);
      }
    }
    for (int column = 0; column < arity; column++) {
      starts[column] = at;
      at += byteLength(rows, cellBits[column]);
    }
  }

  int rows() {
    return rows;
  }

  long get(int column, int row) {
    int bits = cellBits[column];
    if (bits == 0) {
      return bases[column * MAX_BASES];
    }
    long bit = (long) row * bits;
    long word = data.getLong(starts[column] + (int) (bit >>> 3), ByteOrder.LITTLE_ENDIAN);
    long cell = (word >>> (bit & 7)) & (-1L >>> -bits);
    int width = widths[column];
    return bases[column * MAX_BASES + (int) (cell >>> width)]
        + (cell & ~(-1L << width)) * strides[column];
  }

  /** Copies a column of {@code count} rows. */
  void copy(int column, int from, int count, long[] target, int offset) {
    int bits = cellBits[column];
    long base = bases[column * MAX_BASES];
    if (bits == 0) {
      Arrays.fill(target, offset, offset + count, base);
    } else if (bits == widths[column]) {
      long stride = strides[column];
      long mask = -1L >>> -bits;
      long bit = ((long) starts[column] << 3) + (long) from * bits;
      for (int i = offset; i < offset + count; i++, bit += bits) {
        long word = data.getLong((int) (bit >>> 3), ByteOrder.LITTLE_ENDIAN);
        target[i] = base + ((word >>> (bit & 7)) & mask) * stride;
      }
    } else {
      for (int i = 0; i < count; i++) {
        target[offset + i] = get(column, from + i);
      }
    }
  }

  long[] tuple(int row) {
    long[] tuple = new long[arity];
    for (int column = 0; column < arity; column++) {
      tuple[column] = get(column, row);
    }
    return tuple;
  }

  /** Compares the first {@code length} columns of a row with those of {@code key}. */
  int compare(int row, long[] key, int length) {
    for (int column = 0; column < length; column++) {
      long value = get(column, row);
      if (value != key[column]) {
        return value < key[column] ? -1 : 1;
      }
    }
    return 0;
  }

  /**
   * The first row from {@code from} on that is above {@code key}, or equal to it if {@code
   * orEqual}. It gallops, so the cost grows with the logarithm of the distance.
   */
  int search(int from, long[] key, int length, boolean orEqual) {
    int least = orEqual ? 0 : 1;
    if (from >= rows || compare(rows - 1, key, length) < least) {
      return rows;
    }
    int low = from;
    int high = from;
    for (int step = 1; high < rows && compare(high, key, length) < least; step *= 2) {
      low = high + 1;
      high += step;
    }
    high = Math.min(high, rows);
    while (low < high) {
      int middle = (low + high) >>> 1;
      if (compare(middle, key, length) < least) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return low;
  }

  /** Shows the same block as another. */
  void open(Block other) {
    data.wrap(other.data);
    readHeader();
  }
}
