package dev.quadlog.storage.load;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import org.apache.commons.io.input.CircularInputStream;
import org.jspecify.annotations.Nullable;

/** A stretch of a UTF-8 stream, and a position in it. It reads as zeros past its end. */
final class ByteWindow {
  private static final int SIZE = 1 << 20;
  private static final int PADDING = 8;
  private static final boolean[] ORDINARY = new boolean[256];

  static {
    Arrays.fill(ORDINARY, ' ', 0x7F, true);
    ORDINARY['"'] = false;
    ORDINARY['\\'] = false;
  }

  byte[] bytes;
  int position;
  long line = 1;

  private final InputStream source;
  private int end;
  private boolean ended;

  /** Where the line starts, which may be before the window. */
  private long lineStart;

  /** A place to go back to. */
  record Mark(int position, long line, long lineStart) {}

  /** The window of a {@code small} source is small too. */
  ByteWindow(InputStream source, boolean small) {
    this.source = source;
    bytes = new byte[(small ? SIZE / 8 : SIZE) + PADDING];
  }

  /** Makes sure that half a window lies ahead, or all of the rest. Earlier marks are then void. */
  void fill() throws IOException {
    int size = bytes.length - PADDING;
    if (!ended && end - position < size / 2) {
      System.arraycopy(bytes, position, bytes, 0, end - position);
      lineStart -= position;
      end -= position;
      position = 0;
      end += source.readNBytes(bytes, end, size - end);
      ended = end < size;
      Arrays.fill(bytes, end, end + PADDING, (byte) 0);
    }
  }

  boolean atEnd() {
    return ended && position == end;
  }

  Mark mark() {
    return new Mark(position, line, lineStart);
  }

  void reset(Mark mark) {
    position = mark.position();
    line = mark.line();
    lineStart = mark.lineStart();
  }

  int peek() {
    return at(0);
  }

  int at(int offset) {
    return bytes[position + offset] & 0xFF;
  }

  boolean accept(char ascii) {
    boolean seen = peek() == ascii;
    position += seen ? 1 : 0;
    return seen;
  }

  /** A word that white space follows. */
  boolean acceptWord(String word) {
    for (int i = 0; i < word.length(); i++) {
      if (at(i) != word.charAt(i)) {
        return false;
      }
    }
    boolean whole = " \t\r\n".indexOf(at(word.length())) >= 0;
    position += whole ? word.length() : 0;
    return whole;
  }

  /** Moves past the bytes of a set, and returns the first other one. */
  int skip(boolean[] set) {
    byte[] text = bytes;
    int at = position;
    while (set[text[at] & 0xFF]) {
      at++;
    }
    position = at;
    return text[at] & 0xFF;
  }

  /** Moves past white space and comments, and says whether those were plain. */
  boolean skipSpace() {
    while (true) {
      switch (peek()) {
        case ' ', '\t', '\r' -> position++;
        case '\n' -> {
          lineStart = ++position;
          line++;
        }
        case '#' -> {
          for (int c = skip(ORDINARY); c != '\n' && c != '\r'; c = skip(ORDINARY)) {
            if (!accept('"') && !accept('\\') && !accept('\t') && !acceptBeyondAscii()) {
              return false;
            }
          }
        }
        default -> {
          return true;
        }
      }
    }
  }

  /**
   * A well-formed character that is no control, and none of those near U+FFFF of which RIOT warns.
   */
  boolean acceptBeyondAscii() {
    int lead = peek();
    int length = lead >= 0xF0 ? 4 : lead >= 0xE0 ? 3 : 2;
    int code = lead & (0xFF >> (length + 1));
    for (int i = 1; i < length; i++) {
      if ((at(i) & 0xC0) != 0x80) {
        return false;
      }
      code = (code << 6) | (at(i) & 0x3F);
    }
    boolean plain =
        switch (length) {
          case 2 -> lead >= 0xC2 && code >= 0xA0;
          case 3 ->
              code >= 0x800
                  && (code < 0xD800
                      || (code >= 0xE000 && code < 0xFDD0)
                      || (code >= 0xFE00 && code < 0xFFF0 && code != 0xFEFF));
          default -> lead < 0xF8 && code >= 0x10000 && code < 0x110000 && (code & 0xFFFE) != 0xFFFE;
        };
    position += plain ? length : 0;
    return plain;
  }

  /**
   * The text of a string in double quotes, with its short escapes undone; null if it has other
   * ones.
   */
  byte @Nullable [] quoted() {
    int start = ++position;
    ByteArrayOutputStream unescaped = null;
    for (int c = skip(ORDINARY); c != '"'; c = skip(ORDINARY)) {
      int escape = c == '\\' ? "\"\\nrt'".indexOf(at(1)) : -1;
      if (escape >= 0) {
        unescaped = unescaped == null ? new ByteArrayOutputStream() : unescaped;
        unescaped.write(bytes, start, position - start);
        unescaped.write("\"\\\n\r\t'".charAt(escape));
        position += 2;
        start = position;
      } else if (!accept('\t') && !acceptBeyondAscii()) {
        return null;
      }
    }
    if (unescaped == null) {
      return copy(start, position++);
    }
    unescaped.write(bytes, start, position++ - start);
    return unescaped.toByteArray();
  }

  /**
   * Moves to the end of the line and returns what was passed; null if that is not plain UTF-8, or
   * not all here.
   */
  @Nullable String restOfLine() {
    int start = position;
    for (int c = skip(ORDINARY); c != '\n'; c = skip(ORDINARY)) {
      if (!accept('"') && !accept('\\') && !accept('\t') && !accept('\r') && !acceptBeyondAscii()) {
        return null;
      }
    }
    return new String(bytes, start, position - start, UTF_8);
  }

  byte[] copy(int from, int to) {
    return Arrays.copyOfRange(bytes, from, to);
  }

  String ascii(int from, int to) {
    return new String(bytes, from, to - from, StandardCharsets.ISO_8859_1);
  }

  /** From 1, in bytes. */
  long column(int place) {
    return place - lineStart + 1;
  }

  /**
   * The stream from the position on. White space stands for what came before, so that each place
   * keeps its number.
   */
  InputStream rest() {
    return new SequenceInputStream(
        Collections.enumeration(
            List.of(
                new CircularInputStream(new byte[] {'\n'}, line - 1),
                new CircularInputStream(new byte[] {' '}, column(position) - 1),
                new ByteArrayInputStream(bytes, position, end - position),
                ended ? InputStream.nullInputStream() : source)));
  }
}
