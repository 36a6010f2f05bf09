package dev.quadlog.datalog.table;

import dev.quadlog.common.MemoryBudget;
import java.nio.LongBuffer;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** An array of longs: in the heap if the budget has room, and otherwise on disk. */
final class Words {
  private static final int CHUNK_SHIFT = 22;
  private static final int CHUNK = 1 << CHUNK_SHIFT;
  private static final LongBuffer[] NO_CHUNKS = {};

  /** So few are not counted, as the objects around them are not. */
  private static final int FREE = 16;

  /** So few are not worth a place in the file. */
  private static final int FEW = 1 << 10;

  private final int length;
  private final long @Nullable [] heap;
  private final LongBuffer[] chunks;
  private final MemoryBudget budget;

  Words(int length, MemoryBudget budget) {
    this.length = length;
    this.budget = budget;
    if (length <= FEW || !budget.shouldSpill(bytes())) {
      budget.charge(bytes());
      heap = new long[length];
      chunks = NO_CHUNKS;
    } else {
      heap = null;
      chunks = new LongBuffer[(length + CHUNK - 1) >>> CHUNK_SHIFT];
      Arrays.setAll(chunks, i -> budget.scratch().allocate(Math.min(CHUNK, length - i * CHUNK)));
    }
  }

  int length() {
    return length;
  }

  long get(int index) {
    return heap != null ? heap[index] : chunks[index >>> CHUNK_SHIFT].get(index & (CHUNK - 1));
  }

  void set(int index, long value) {
    if (heap != null) {
      heap[index] = value;
    } else {
      chunks[index >>> CHUNK_SHIFT].put(index & (CHUNK - 1), value);
    }
  }

  /** A longer copy, in the place of this. */
  Words grow(int newLength) {
    Words copy = new Words(newLength, budget);
    for (int i = 0; i < length; i++) {
      copy.set(i, get(i));
    }
    release();
    return copy;
  }

  void release() {
    budget.release(heap != null ? bytes() : 0);
  }

  private long bytes() {
    return length <= FREE ? 0 : (long) length * Long.BYTES;
  }
}
