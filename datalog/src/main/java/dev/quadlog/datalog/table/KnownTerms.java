package dev.quadlog.datalog.table;

import dev.quadlog.common.MemoryBudget;
import dev.quadlog.storage.term.TermText;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.function.IntToLongFunction;

/**
 * The texts that a run has needed an id for, numbered in the order of their arrival. All of it lies
 * in tables, so a query may compute more terms than the heap holds.
 */
final class KnownTerms {
  private static final int CELL_WORDS = 2;
  private static final int CELL_BYTES = CELL_WORDS * Long.BYTES;

  /** A text's hash, and its kind with the number of earlier texts that share both. */
  private final Table keys;

  /** A text's id, and its first cell with its length. */
  private final Table entries;

  private final Table cells;

  KnownTerms(MemoryBudget budget) {
    keys = new Table(2, budget);
    entries = new Table(2, budget);
    cells = new Table(CELL_WORDS, budget);
  }

  /** The id of a text. If it is new, {@code naming} gives it one, from its number. */
  long id(TermText text, IntToLongFunction naming) {
    for (long[] key = {text.hash()[0], (long) text.kind().code() << Integer.SIZE}; ; key[1]++) {
      int number = keys.intern(key);
      if (number == entries.size()) {
        entries.append(new long[] {naming.applyAsLong(number), store(text.bytes())});
        return entries.get(number, 0);
      } else if (Arrays.equals(bytes(number), text.bytes())) {
        return entries.get(number, 0);
      }
    }
  }

  byte[] bytes(int number) {
    long place = entries.get(number, 1);
    int length = (int) place;
    ByteBuffer padded = ByteBuffer.allocate(paddedLength(length));
    for (int cell = (int) (place >>> Integer.SIZE); padded.hasRemaining(); cell++) {
      padded.putLong(cells.get(cell, 0)).putLong(cells.get(cell, 1));
    }
    return Arrays.copyOf(padded.array(), length);
  }

  private long store(byte[] bytes) {
    long place = ((long) cells.size() << Integer.SIZE) | bytes.length;
    ByteBuffer padded = ByteBuffer.wrap(Arrays.copyOf(bytes, paddedLength(bytes.length)));
    long[] cell = new long[CELL_WORDS];
    while (padded.hasRemaining()) {
      cell[0] = padded.getLong();
      cell[1] = padded.getLong();
      cells.append(cell);
    }
    return place;
  }

  private static int paddedLength(int length) {
    return (length + CELL_BYTES - 1) & -CELL_BYTES;
  }
}
