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
  private static final int FEW = 1 << 7;

  private final int length;
  private final long @Nullable [] heap;
  private final LongBuffer[] chunks;
  private final MemoryBudget budget;

  /** The words on disk that these replaced, which another thread may still be reading. */
  private @Nullable Words outgrown;

  private boolean released;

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

  /** The array itself, unless the words lie on disk. The hottest loops read it without a call. */
  long @Nullable [] inHeap() {
    return heap;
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

  /** Copies every {@code stride}th word from {@code start} on. */
  void read(int start, int stride, long[] target, int offset, int count) {
    long[] words = heap;
    if (words == null) {
      for (int i = 0; i < count; i++) {
        target[offset + i] = get(start + i * stride);
      }
    } else if (stride == 1 && count > FREE) {
      System.arraycopy(words, start, target, offset, count);
    } else {
      for (int i = 0; i < count; i++) {
        target[offset + i] = words[start + i * stride];
      }
    }
  }

  /** Sets every {@code stride}th word from {@code start} on to the values at some positions. */
  void write(int start, int stride, long[] values, int[] positions, int from, int count) {
    long[] words = heap;
    if (words == null) {
      for (int i = 0; i < count; i++) {
        set(start + i * stride, values[positions[from + i]]);
      }
    } else {
      for (int i = 0; i < count; i++) {
        words[start + i * stride] = values[positions[from + i]];
      }
    }
  }

  /** Copies words to a place that does not overlap them. */
  void copy(int from, int to, int count) {
    for (int i = 0; i < count; i++) {
      set(to + i, get(from + i));
    }
  }

  /** A longer copy, in the place of this. */
  Words grow(int newLength) {
    Words copy = new Words(newLength, budget);
    if (heap != null && copy.heap != null) {
      System.arraycopy(heap, 0, copy.heap, 0, length);
    } else {
      for (int i = 0; i < length; i++) {
        copy.set(i, get(i));
      }
    }
    if (heap != null) {
      release();
    } else {
      copy.outgrown = this;
    }
    return copy;
  }

  /** Gives back the memory or the disk, after which no thread may read the words. */
  void release() {
    if (!released) {
      released = true;
      budget.release(heap != null ? bytes() : 0);
      Arrays.stream(chunks).forEach(budget.scratch()::recycle);
      if (outgrown != null) {
        outgrown.release();
      }
    }
  }

  private long bytes() {
    return length <= FREE ? 0 : (long) length * Long.BYTES;
  }
}
