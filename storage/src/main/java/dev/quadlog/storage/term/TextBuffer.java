package dev.quadlog.storage.term;

import java.util.Arrays;

/** Bytes that are appended one after the other, in an array that grows and is used again. */
public final class TextBuffer {
  private byte[] bytes = {};
  private int size;

  /** The array itself, which an append may replace. */
  public byte[] bytes() {
    return bytes;
  }

  public int size() {
    return size;
  }

  public void clear() {
    size = 0;
  }

  /** Adds so many bytes for the caller to fill, and returns where they start. */
  public int extend(int length) {
    int start = size;
    size = Math.addExact(size, length);
    if (size > bytes.length) {
      bytes = Arrays.copyOf(bytes, Math.max(size, Math.max(64, size + size / 2)));
    }
    return start;
  }

  public void append(byte[] source, int from, int to) {
    int start = extend(to - from);
    System.arraycopy(source, from, bytes, start, to - from);
  }
}
