package dev.quadlog.cli.format;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.quadlog.common.QuadlogException;
import java.io.IOException;
import java.io.Writer;
import java.util.Arrays;

/** Collects UTF-8, and hands it on in pieces that end between characters. */
public final class ByteSink {
  private static final int FIRST_BYTES = 1 << 10;
  private static final int PIECE_BYTES = 1 << 16;

  /** Where the pieces go. */
  public interface Target {
    /** The bytes are good until this returns. */
    void accept(byte[] bytes, int length, boolean last) throws IOException;
  }

  private final Target target;
  private byte[] buffer = new byte[FIRST_BYTES];
  private int size;

  public ByteSink(Target target) {
    this.target = target;
  }

  public static ByteSink of(Writer out) {
    return new ByteSink((bytes, length, last) -> out.write(new String(bytes, 0, length, UTF_8)));
  }

  void write(String text) {
    write(text.getBytes(UTF_8));
  }

  void write(byte[] bytes) {
    if (bytes.length > buffer.length - size) {
      makeRoom(bytes.length);
    }
    System.arraycopy(bytes, 0, buffer, size, bytes.length);
    size += bytes.length;
  }

  void write(char ascii) {
    if (size == buffer.length) {
      makeRoom(1);
    }
    buffer[size++] = (byte) ascii;
  }

  private void makeRoom(int length) {
    if (size > 0 && buffer.length >= PIECE_BYTES) {
      send(false);
    }
    if (buffer.length < PIECE_BYTES || length > buffer.length) {
      buffer =
          Arrays.copyOf(buffer, Math.max(size + length, Math.min(PIECE_BYTES, 4 * buffer.length)));
    }
  }

  void finish() {
    send(true);
  }

  private void send(boolean last) {
    try {
      target.accept(buffer, size, last);
      size = 0;
    } catch (IOException e) {
      throw QuadlogException.of("cannot write the output", e);
    }
  }
}
