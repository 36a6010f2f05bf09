package dev.quadlog.storage.regex;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.quadlog.common.Cancellation;

/** A text that counts how often a search reads it, and ends a search that takes too long. */
final class MeteredText implements CharSequence {
  /** The search has used up its steps. */
  static final class Exhausted extends RuntimeException {
    private static final long serialVersionUID = 1L;

    Exhausted() {
      super(null, null, false, false);
    }
  }

  private static final int STEPS_PER_POLL = 1 << 16;

  private final Cancellation cancellation;
  private char[] chars = {};
  private int length;
  private long steps;

  MeteredText(Cancellation cancellation) {
    this.cancellation = cancellation;
  }

  /** Becomes some UTF-8. */
  void set(byte[] bytes, int from, int to) {
    chars = chars.length < to - from ? new char[2 * (to - from)] : chars;
    int all = 0;
    for (int i = from; i < to; i++) {
      chars[i - from] = (char) bytes[i];
      all |= bytes[i];
    }
    length = to - from;
    if (all < 0) {
      String text = new String(bytes, from, to - from, UTF_8);
      length = text.length();
      text.getChars(0, length, chars, 0);
    }
  }

  /** The length, without a step. */
  int size() {
    return length;
  }

  boolean endsWithLineFeed() {
    return length > 0 && chars[length - 1] == '\n';
  }

  void allow(long count) {
    steps = count;
  }

  private void step() {
    if ((--steps & (STEPS_PER_POLL - 1)) == 0) {
      cancellation.check();
      if (steps <= 0) {
        throw new Exhausted();
      }
    }
  }

  @Override
  public char charAt(int index) {
    step();
    return chars[index];
  }

  @Override
  public int length() {
    step();
    return length;
  }

  @Override
  public CharSequence subSequence(int start, int end) {
    return new String(chars, start, end - start);
  }

  @Override
  public String toString() {
    return new String(chars, 0, length);
  }
}
