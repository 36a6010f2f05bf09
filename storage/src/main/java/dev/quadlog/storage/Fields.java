package dev.quadlog.storage;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.quadlog.common.Corruption;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;

/** The encoding of {@link Documents}: a number is an i32, and a text its length and its UTF-8. */
public final class Fields {
  private Fields() {}

  /** Appends fields. */
  public static final class Writer {
    private final ByteArrayOutputStream bytes = new ByteArrayOutputStream();

    public Writer number(int number) {
      bytes.writeBytes(ByteBuffer.allocate(Integer.BYTES).putInt(number).array());
      return this;
    }

    public Writer text(String text) {
      byte[] utf8 = text.getBytes(UTF_8);
      number(utf8.length).bytes.writeBytes(utf8);
      return this;
    }

    public byte[] toBytes() {
      return bytes.toByteArray();
    }
  }

  /** Reads fields in the order in which they were appended. */
  public static final class Reader {
    private final ByteBuffer bytes;

    public Reader(byte[] document) {
      bytes = ByteBuffer.wrap(document);
    }

    public int number() {
      need(Integer.BYTES);
      return bytes.getInt();
    }

    public String text() {
      byte[] utf8 = new byte[need(number())];
      bytes.get(utf8);
      return new String(utf8, UTF_8);
    }

    private int need(int length) {
      if (length < 0 || length > bytes.remaining()) {
        throw new Corruption("one of its documents ends too early");
      }
      return length;
    }
  }
}
