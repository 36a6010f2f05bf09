package dev.quadlog.datalog.function;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Arrays;

/** A view of some UTF-8 with a language tag. Its owner moves it from row to row. */
final class Text {
  static final byte[] NO_TAG = {};

  byte[] bytes = NO_TAG;
  int start;
  int end;

  /** The language, with {@code --} and the base direction if there is one. */
  byte[] tag = NO_TAG;

  Text set(byte[] source, int from, int to, byte[] language) {
    bytes = source;
    start = from;
    end = to;
    tag = language;
    return this;
  }

  int length() {
    return end - start;
  }

  boolean hasTag() {
    return tag.length > 0;
  }

  /** Whether SPARQL lets a function search this text for another. */
  boolean accepts(Text other) {
    return !other.hasTag() || Arrays.equals(tag, other.tag);
  }

  /** Bytes compare as their code points do. */
  int compareTo(Text other) {
    return Integer.signum(
        Arrays.compareUnsigned(bytes, start, end, other.bytes, other.start, other.end));
  }

  /** Whether another text stands at an index of the bytes. */
  boolean hasAt(int index, Text other) {
    return index >= start
        && other.length() <= end - index
        && Arrays.equals(bytes, index, index + other.length(), other.bytes, other.start, other.end);
  }

  /** The index of the bytes at which another text first occurs, or -1. */
  int indexOf(Text other) {
    if (other.length() == 0) {
      return start;
    }
    byte first = other.bytes[other.start];
    byte last = other.bytes[other.end - 1];
    for (int i = start, gap = other.length() - 1; i < end - gap; i++) {
      if (((bytes[i] ^ first) | (bytes[i + gap] ^ last)) == 0 && hasAt(i, other)) {
        return i;
      }
    }
    return -1;
  }

  int codePoints() {
    int count = 0;
    for (int i = start; i < end; i++) {
      count += startsCodePoint(i) ? 1 : 0;
    }
    return count;
  }

  /** The index that lies so many code points after another, or else the end. */
  int advance(int index, long codePoints) {
    int i = index;
    for (long left = codePoints; left > 0 && i < end; left--) {
      do {
        i++;
      } while (i < end && !startsCodePoint(i));
    }
    return i;
  }

  private boolean startsCodePoint(int index) {
    return (bytes[index] & 0xC0) != 0x80;
  }

  boolean isAscii() {
    int all = 0;
    for (int i = start; i < end; i++) {
      all |= bytes[i];
    }
    return all >= 0;
  }

  @Override
  public String toString() {
    return new String(bytes, start, length(), UTF_8);
  }
}
