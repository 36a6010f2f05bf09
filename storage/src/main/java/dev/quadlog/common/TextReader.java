package dev.quadlog.common;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.io.Reader;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.CoderResult;
import java.util.HexFormat;
import org.jspecify.annotations.Nullable;

/**
 * Decodes text as people save it, and drops a byte-order mark. UTF-16 and UTF-32 show in the first
 * bytes. All else is UTF-8, unless its first stretch beyond ASCII is not and a legacy encoding was
 * named.
 *
 * <p>Bytes that do not decode are an error with line and column, where the JDK's readers would
 * replace them or say nothing of the place.
 */
public final class TextReader extends Reader {
  private static final int BUFFER = 1 << 16;
  private static final int SIGNATURE = 4;
  private static final char BYTE_ORDER_MARK = 0xFEFF;

  /** Half a surrogate pair, which no decoder yields by itself. */
  private static final char MARKED_BYTE = 0xDC00;

  private final String name;
  private final InputStream in;
  private final ByteBuffer bytes = ByteBuffer.allocate(BUFFER).flip();
  private final CharBuffer chars = CharBuffer.allocate(BUFFER).flip();
  private CharsetDecoder decoder = UTF_8.newDecoder();

  /** The encoding to change to, for as long as all text has been ASCII. */
  private @Nullable Charset legacy;

  private boolean marking;
  private boolean begun;
  private boolean ended;
  private long line = 1;
  private long column = 1;

  public TextReader(String name, InputStream in, @Nullable Charset legacy) {
    this.name = name;
    this.in = in;
    this.legacy = legacy;
  }

  /** For a text that states its encoding: only a mark of Unicode overrides that. */
  public TextReader declaring(Charset encoding) {
    decoder = encoding.newDecoder();
    legacy = null;
    return this;
  }

  /**
   * Goes on after bytes that do not decode, and leaves it to {@link #check} to refuse their line.
   */
  public TextReader markingFaults() {
    marking = true;
    return this;
  }

  /** Throws if a line that this reader has given had bytes that did not decode. */
  public void check(String text, long number) {
    for (int i = 0; i < text.length(); i += Character.charCount(text.codePointAt(i))) {
      if (Character.isLowSurrogate(text.charAt(i))) {
        throw fault(text.charAt(i) & 0xFF, number, i + 1L);
      }
    }
  }

  /** The line that decoding has reached, which is a little ahead of reading. */
  public long line() {
    return line;
  }

  @Override
  public int read(char[] target, int offset, int length) throws IOException {
    while (!chars.hasRemaining()) {
      if (ended && !bytes.hasRemaining()) {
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
    do {
      fill();
    } while (!begun && !ended && bytes.remaining() < SIGNATURE);
    if (!begun) {
      recognise();
    }
    if (legacy != null) {
      decide(legacy);
    }
    CoderResult result = decoder.decode(bytes, chars.clear(), ended);
    while (marking && result.isError() && chars.hasRemaining()) {
      chars.put((char) (MARKED_BYTE | Byte.toUnsignedInt(bytes.get(bytes.position()))));
      bytes.position(bytes.position() + result.length());
      result = decoder.decode(bytes, chars, ended);
    }
    chars.flip();
    if (!begun && chars.hasRemaining() && chars.get(0) == BYTE_ORDER_MARK) {
      chars.position(1);
    }
    begun = true;
    for (int i = chars.position(); i < chars.limit(); i++) {
      column++;
      if (chars.get(i) == '\n') {
        line++;
        column = 1;
      }
    }
    if (result.isError() && !marking) {
      throw fault(Byte.toUnsignedInt(bytes.get()), line, column);
    }
  }

  private void fill() throws IOException {
    bytes.compact();
    int count = ended ? -1 : in.read(bytes.array(), bytes.position(), bytes.remaining());
    ended = count < 0;
    bytes.position(bytes.position() + Math.max(0, count)).flip();
  }

  /** Without a mark, the zero bytes of a first character in ASCII tell. */
  private void recognise() {
    String head = HexFormat.of().formatHex(bytes.array(), 0, Math.min(SIGNATURE, bytes.limit()));
    if (head.matches("fffe0000|..000000")) {
      declaring(Charset.forName("UTF-32LE"));
    } else if (head.matches("0000feff|000000..")) {
      declaring(Charset.forName("UTF-32BE"));
    } else if (head.matches("fffe.*|..00..00")) {
      declaring(UTF_16LE);
    } else if (head.matches("feff.*|00..00..")) {
      declaring(UTF_16BE);
    } else if (head.startsWith("efbbbf")) {
      declaring(UTF_8);
    } else if (legacy != null && !extendsAscii(legacy)) {
      declaring(legacy);
    }
  }

  private static boolean extendsAscii(Charset encoding) {
    byte[] ascii = new byte[128];
    for (int i = 0; i < ascii.length; i++) {
      ascii[i] = (byte) i;
    }
    return new String(ascii, encoding).equals(new String(ascii, US_ASCII));
  }

  /** Legacy text is all but never valid UTF-8, so one option serves a mix of old and new files. */
  private void decide(Charset other) {
    ByteBuffer trial = bytes.duplicate();
    if (UTF_8.newDecoder().decode(trial, chars.clear(), ended).isError()) {
      declaring(other);
    } else if (chars.position() < trial.position() - bytes.position()) {
      declaring(UTF_8);
    }
  }

  private SyntaxException fault(int value, long faultLine, long faultColumn) {
    String reason =
        "byte 0x%02X is not %s; if the text has another encoding, name it, as in --encoding"
            + " windows-1252";
    return new SyntaxException(
        name, faultLine, faultColumn, reason.formatted(value, decoder.charset()), null);
  }

  @Override
  public void close() throws IOException {
    in.close();
  }
}
