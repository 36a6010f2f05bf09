package dev.quadlog.common;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.io.Reader;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.CoderResult;

/**
 * Decodes UTF-8 and drops a byte-order mark. Bytes that are not UTF-8 are an error with line and
 * column, where the JDK's readers would replace them or say nothing of the place.
 */
public final class Utf8Reader extends Reader {
  private static final int BUFFER = 1 << 16;
  private static final char BYTE_ORDER_MARK = 0xFEFF;

  private final String name;
  private final InputStream in;
  private final CharsetDecoder decoder = UTF_8.newDecoder();
  private final ByteBuffer bytes = ByteBuffer.allocate(BUFFER).flip();
  private final CharBuffer chars = CharBuffer.allocate(BUFFER).flip();
  private boolean ended;
  private long line = 1;
  private long column = 1;

  public Utf8Reader(String name, InputStream in) {
    this.name = name;
    this.in = in;
  }

  @Override
  public int read(char[] target, int offset, int length) throws IOException {
    while (!chars.hasRemaining()) {
      if (ended) {
        return -1;
      }
      decodeMore();
    }
    int count = Math.min(length, chars.remaining());
    chars.get(target, offset, count);
    return count;
  }

  @Override
  public boolean ready() throws IOException {
    return chars.hasRemaining() || in.available() > 0;
  }

  private void decodeMore() throws IOException {
    bytes.compact();
    int count = in.read(bytes.array(), bytes.position(), bytes.remaining());
    ended = count < 0;
    bytes.position(bytes.position() + Math.max(0, count)).flip();
    CoderResult result = decoder.decode(bytes, chars.clear(), ended);
    chars.flip();
    if (line == 1 && column == 1 && chars.hasRemaining() && chars.get(0) == BYTE_ORDER_MARK) {
      chars.position(1);
    }
    for (int i = chars.position(); i < chars.limit(); i++) {
      column++;
      if (chars.get(i) == '\n') {
        line++;
        column = 1;
      }
    }
    if (result.isError()) {
      String reason = "byte 0x%02X is not UTF-8; convert the text to UTF-8".formatted(bytes.get());
      throw new SyntaxException(name, line, column, reason, null);
    }
  }

  @Override
  public void close() throws IOException {
    in.close();
  }
}
