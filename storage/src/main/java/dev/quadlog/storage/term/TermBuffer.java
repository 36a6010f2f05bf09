package dev.quadlog.storage.term;

import it.unimi.dsi.fastutil.HashCommon;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** The different texts of one chunk, numbered as they appear, without an object for each. */
public final class TermBuffer implements TermBatch {
  private static final int SLAB = 1 << 18;
  private static final VarHandle WORDS =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.BIG_ENDIAN);

  /** What a text costs beside its bytes: here, and in the dictionary while it is added. */
  private static final int OVERHEAD = 96;

  /** Each has room for a word to be read from its last byte. */
  private final List<byte[]> slabs = new ArrayList<>();

  private int slabUsed = SLAB;

  /** Slab number and offset of each text. */
  private final LongArrayList places = new LongArrayList();

  private final IntArrayList lengths = new IntArrayList();
  private final LongArrayList hashes = new LongArrayList();
  private final List<TermKind> kinds = new ArrayList<>();

  /** Open addressing; a slot holds a text's number plus one. */
  private int[] slots = new int[1 << 10];

  private long footprint;

  /** The number of {@code text}, which is added if it is new. */
  public int add(TermText text) {
    long hash = hash(text.bytes()) + text.kind().code();
    int slot = (int) hash & (slots.length - 1);
    for (; slots[slot] != 0; slot = (slot + 1) & (slots.length - 1)) {
      int number = slots[slot] - 1;
      if (hashes.getLong(number) == hash && holds(number, text)) {
        return number;
      }
    }
    store(text, hash);
    slots[slot] = size();
    if (2 * size() > slots.length) {
      grow();
    }
    return size() - 1;
  }

  public long footprint() {
    return footprint;
  }

  @Override
  public int size() {
    return hashes.size();
  }

  /** It is for this table alone, and so may be faster than the stored hash. */
  private static long hash(byte[] bytes) {
    long hash = bytes.length;
    int at = 0;
    for (; at + Long.BYTES <= bytes.length; at += Long.BYTES) {
      hash = HashCommon.mix(hash ^ (long) WORDS.get(bytes, at));
    }
    for (; at < bytes.length; at++) {
      hash = 257 * hash + bytes[at];
    }
    return HashCommon.murmurHash3(hash);
  }

  @Override
  public TermText text(int number) {
    int start = (int) places.getLong(number);
    byte[] bytes = Arrays.copyOfRange(slab(number), start, start + lengths.getInt(number));
    return new TermText(kinds.get(number), bytes);
  }

  @Override
  public int[] sortedOrder() {
    return TextSort.order(this);
  }

  TermKind kind(int number) {
    return kinds.get(number);
  }

  /** A number that orders texts by at most 7 bytes from an offset, a shorter text first. */
  long prefix(int number, int offset, int length) {
    byte[] slab = slab(number);
    int start = (int) places.getLong(number) + offset;
    int count = Math.min(length, lengths.getInt(number) - offset);
    long word = (long) WORDS.get(slab, start);
    return count == 0 ? 0 : ((word & (-1L << (Long.SIZE - Byte.SIZE * count))) >>> 1) | count;
  }

  /** Compares the bytes of two texts from an offset on. */
  int compare(int one, int other, int offset) {
    int first = (int) places.getLong(one);
    int second = (int) places.getLong(other);
    return Arrays.compareUnsigned(
        slab(one),
        first + offset,
        first + lengths.getInt(one),
        slab(other),
        second + offset,
        second + lengths.getInt(other));
  }

  private byte[] slab(int number) {
    return slabs.get((int) (places.getLong(number) >>> Integer.SIZE));
  }

  private boolean holds(int number, TermText text) {
    int start = (int) places.getLong(number);
    int end = start + lengths.getInt(number);
    return kinds.get(number) == text.kind()
        && Arrays.equals(slab(number), start, end, text.bytes(), 0, text.bytes().length);
  }

  private void store(TermText text, long hash) {
    byte[] bytes = text.bytes();
    if (bytes.length >= SLAB - slabUsed) {
      slabs.add(new byte[Math.max(SLAB, bytes.length) + Long.BYTES]);
      footprint += Math.max(0, SLAB - slabUsed);
      slabUsed = 0;
    }
    System.arraycopy(bytes, 0, slabs.get(slabs.size() - 1), slabUsed, bytes.length);
    places.add(((slabs.size() - 1L) << Integer.SIZE) | slabUsed);
    lengths.add(bytes.length);
    hashes.add(hash);
    kinds.add(text.kind());
    slabUsed += bytes.length;
    footprint += bytes.length + OVERHEAD;
  }

  private void grow() {
    slots = new int[2 * slots.length];
    for (int number = 0; number < size(); number++) {
      int slot = (int) hashes.getLong(number) & (slots.length - 1);
      while (slots[slot] != 0) {
        slot = (slot + 1) & (slots.length - 1);
      }
      slots[slot] = number + 1;
    }
  }
}
