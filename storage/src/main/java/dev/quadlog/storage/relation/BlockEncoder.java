package dev.quadlog.storage.relation;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;

/** Writes the layout that {@link Block} describes. */
final class BlockEncoder {
  /** Values that agree above this bit share a base. It is where a term id's kind starts. */
  static final int GROUP_SHIFT = 59;

  /** The width that, with no base, makes a cell its own value. */
  private static final int WHOLE_VALUE = 63;

  private final long[] tuples;
  private final int arity;
  private final int rows;
  private final ByteBuffer header;
  private final ByteBuffer cells;

  private BlockEncoder(long[] tuples, int arity, int rows) {
    this.tuples = tuples;
    this.arity = arity;
    this.rows = rows;
    header = littleEndian(Integer.BYTES + arity * (2 + (1 + Block.MAX_BASES) * Long.BYTES));
    cells = littleEndian((arity * rows + 1) * Long.BYTES);
  }

  /** Encodes the first {@code rows} tuples, which lie one after the other in {@code tuples}. */
  static byte[] encode(long[] tuples, int arity, int rows) {
    BlockEncoder encoder = new BlockEncoder(tuples, arity, rows);
    encoder.header.putInt(rows);
    for (int column = 0; column < arity; column++) {
      encoder.addColumn(column);
    }
    byte[] block = new byte[encoder.header.position() + encoder.cells.position() + 7];
    ByteBuffer.wrap(block).put(encoder.header.flip()).put(encoder.cells.flip());
    return block;
  }

  private void addColumn(int column) {
    long[] least = new long[Block.MAX_BASES];
    Arrays.fill(least, Long.MAX_VALUE);
    int groups = 0;
    for (int row = 0; row < rows; row++) {
      long value = tuples[row * arity + column];
      int group = (int) (value >>> GROUP_SHIFT);
      groups |= 1 << group;
      least[group] = Math.min(least[group], value);
    }
    long greatest = 0;
    long stride = 0;
    for (int row = 0; row < rows; row++) {
      long value = tuples[row * arity + column];
      long offset = value - least[(int) (value >>> GROUP_SHIFT)];
      greatest = Math.max(greatest, offset);
      stride = stride == 1 ? 1 : greatestCommonDivisor(offset, stride);
    }
    boolean strided = rows * (Block.bitsFor(stride) - 1) > Long.SIZE;
    stride = strided ? stride : 1;
    int width = Block.bitsFor(greatest / stride);
    int cellBits = width + Block.bitsFor(Integer.bitCount(groups) - 1L);
    if (cellBits > Block.MAX_CELL_BITS) {
      header.put((byte) WHOLE_VALUE).put((byte) 0);
      for (int row = 0; row < rows; row++) {
        cells.putLong(tuples[row * arity + column]);
      }
      return;
    }
    header
        .put((byte) (strided ? width | Block.HAS_STRIDE : width))
        .put((byte) Integer.bitCount(groups));
    if (strided) {
      header.putLong(stride);
    }
    for (int rest = groups; rest != 0; rest &= rest - 1) {
      header.putLong(least[Integer.numberOfTrailingZeros(rest)]);
    }
    int present = groups;
    long[] numbers = new long[Block.MAX_BASES];
    Arrays.setAll(numbers, group -> (long) Integer.bitCount(present & ((1 << group) - 1)) << width);
    pack(column, least, numbers, stride, cellBits);
  }

  private static long greatestCommonDivisor(long one, long other) {
    return other == 0 ? one : greatestCommonDivisor(other, one % other);
  }

  /** Writes the cells a word at a time. */
  private void pack(int column, long[] least, long[] baseNumbers, long stride, int cellBits) {
    int end = cells.position() + Block.byteLength(rows, cellBits);
    long word = 0;
    int filled = 0;
    for (int row = 0; cellBits > 0 && row < rows; row++) {
      long value = tuples[row * arity + column];
      int group = (int) (value >>> GROUP_SHIFT);
      long offset = value - least[group];
      long cell = baseNumbers[group] | (stride == 1 ? offset : offset / stride);
      word |= cell << filled;
      filled += cellBits;
      if (filled >= Long.SIZE) {
        cells.putLong(word);
        filled -= Long.SIZE;
        word = cell >>> (cellBits - filled);
      }
    }
    cells.putLong(word).position(end);
  }

  private static ByteBuffer littleEndian(int capacity) {
    return ByteBuffer.allocate(capacity).order(ByteOrder.LITTLE_ENDIAN);
  }
}
