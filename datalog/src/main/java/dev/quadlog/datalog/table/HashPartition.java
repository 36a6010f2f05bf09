package dev.quadlog.datalog.table;

import dev.quadlog.common.MemoryBudget;
import java.util.function.Consumer;

/**
 * One partition of a hash table, with open addressing. An entry holds its key and perhaps one word
 * of value, so a search costs one cache miss and never touches a table's rows.
 */
final class HashPartition {
  /** The top bits of a hash choose the partition, and the next ones the entry. */
  static final int PARTITION_BITS = 5;

  static final int COUNT = 1 << PARTITION_BITS;

  private static final int FIRST_BITS = 2;

  /** All partitions of a table stay in the cache while each is this small. */
  private static final int CACHED_WORDS = 1 << 9;

  private static final long GOLDEN_RATIO = 0x9E3779B97F4A7C15L;

  /** Flipped in a key's first word, so that zero marks a free entry. No id has this value. */
  private static final long OCCUPIED = Long.MIN_VALUE;

  private final int width;
  private final int stride;
  private final MemoryBudget budget;
  private Words entries;
  private int bits = FIRST_BITS;
  private int used;

  /** Keeps the compiler from dropping the reads of {@link #prefetch}. */
  @SuppressWarnings("UnusedVariable")
  private long fetched;

  HashPartition(int width, boolean hasValues, MemoryBudget budget) {
    this.width = width;
    this.budget = budget;
    stride = hasValues ? width + 1 : width;
    entries = new Words(stride << bits, budget);
  }

  /** The hash of a key is this function folded over its words, from zero. */
  static long mix(long hash, long word) {
    long product = (hash ^ word) * GOLDEN_RATIO;
    return (product ^ (product >>> Integer.SIZE)) * GOLDEN_RATIO;
  }

  static long hash(long[] key, int width) {
    long hash = 0;
    for (int i = 0; i < width; i++) {
      hash = mix(hash, key[i]);
    }
    return hash;
  }

  static int of(long hash) {
    return (int) (hash >>> -PARTITION_BITS);
  }

  private int home(long hash) {
    return (int) ((hash << PARTITION_BITS) >>> -bits) * stride;
  }

  /** The first word of the entry where a search starts. Reading it draws it into the cache. */
  long touch(long hash) {
    return entries.get(home(hash));
  }

  /**
   * Draws the entries of some rows into the processor's cache. These reads do not depend on each
   * other, so their misses overlap, as those of one search after another do not.
   */
  void prefetch(long[] hashes, int[] rows, int from, int to) {
    long[] words = entries.inHeap();
    if (words == null || words.length < CACHED_WORDS) {
      return;
    }
    long sum = 0;
    for (int i = from; i < to; i++) {
      sum += words[(int) ((hashes[rows[i]] << PARTITION_BITS) >>> -bits) * stride];
    }
    fetched = sum;
  }

  /** The entry of a key, or the complement of the free entry where it belongs. */
  int find(long[] key, long hash) {
    Words words = entries;
    long first = key[0] ^ OCCUPIED;
    for (int entry = home(hash); ; ) {
      long found = words.get(entry);
      if (found == first && hasRest(entry, key)) {
        return entry;
      } else if (found == 0) {
        return ~entry;
      }
      entry = entry + stride == words.length() ? 0 : entry + stride;
    }
  }

  /** Likewise for a key of one word. */
  int find(long key, long hash) {
    long[] words = entries.inHeap();
    if (words == null) {
      return find(new long[] {key}, hash);
    }
    long wanted = key ^ OCCUPIED;
    int entry = (int) ((hash << PARTITION_BITS) >>> -bits) * stride;
    while (words[entry] != wanted) {
      if (words[entry] == 0) {
        return ~entry;
      }
      entry = (entry + stride) & (words.length - 1);
    }
    return entry;
  }

  private boolean hasRest(int entry, long[] key) {
    for (int i = 1; i < width; i++) {
      if (entries.get(entry + i) != key[i]) {
        return false;
      }
    }
    return true;
  }

  /** Puts a key into the free entry that {@link #find} gave. Entries may move afterwards. */
  void insert(int free, long[] key, long value) {
    entries.set(free, key[0] ^ OCCUPIED);
    for (int i = 1; i < width; i++) {
      entries.set(free + i, key[i]);
    }
    if (stride > width) {
      setValue(free, value);
    }
    if (++used > (5L << bits) >>> 3) {
      grow();
    }
  }

  long value(int entry) {
    return entries.get(entry + width);
  }

  void setValue(int entry, long value) {
    entries.set(entry + width, value);
  }

  /** Hands over each key in an array that is reused. */
  void forEach(Consumer<long[]> action) {
    long[] key = new long[width];
    for (int entry = 0; entry < entries.length(); entry += stride) {
      if (entries.get(entry) != 0) {
        for (int i = 0; i < width; i++) {
          key[i] = entries.get(entry + i);
        }
        key[0] ^= OCCUPIED;
        action.accept(key);
      }
    }
  }

  /** Entries lie in the order of their hashes, so both arrays are passed through in sequence. */
  private void grow() {
    Words old = entries;
    Words words = new Words(Math.multiplyExact(2, old.length()), budget);
    entries = words;
    bits++;
    for (int from = 0; from < old.length(); from += stride) {
      long first = old.get(from);
      if (first != 0) {
        long hash = mix(0, first ^ OCCUPIED);
        for (int i = 1; i < width; i++) {
          hash = mix(hash, old.get(from + i));
        }
        int to = home(hash);
        while (words.get(to) != 0) {
          to = to + stride == words.length() ? 0 : to + stride;
        }
        words.set(to, first);
        for (int i = 1; i < stride; i++) {
          words.set(to + i, old.get(from + i));
        }
      }
    }
    old.release();
  }

  void release() {
    entries.release();
  }
}
