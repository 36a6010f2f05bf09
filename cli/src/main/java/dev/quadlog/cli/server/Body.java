package dev.quadlog.cli.server;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedInputStream;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.charset.CharacterCodingException;
import java.nio.file.Files;
import java.nio.file.StandardOpenOption;
import java.util.Locale;
import org.apache.commons.io.IOUtils;
import org.eclipse.jetty.http.HttpStatus;
import org.jspecify.annotations.Nullable;

/**
 * A request's content, received whole, so that a slow sender holds no turn. A large one waits in a
 * file.
 */
final class Body implements AutoCloseable {
  private static final int IN_MEMORY = 1 << 16;

  private byte[] head = new byte[0];
  private @Nullable FileChannel file;
  private long size;

  void receive(InputStream in, long declared, long limit) throws IOException {
    checkSize(declared, limit);
    head = in.readNBytes(declared >= 0 ? (int) Math.min(declared, IN_MEMORY) : IN_MEMORY);
    size = head.length;
    checkSize(size, limit);
    if (size < IN_MEMORY) {
      return;
    }
    file =
        FileChannel.open(
            Files.createTempFile("quadlog", ".body"),
            StandardOpenOption.READ,
            StandardOpenOption.WRITE,
            StandardOpenOption.DELETE_ON_CLOSE);
    OutputStream out = Channels.newOutputStream(file);
    out.write(head);
    for (int count = in.read(head); count >= 0; count = in.read(head)) {
      size += count;
      checkSize(size, limit);
      out.write(head, 0, count);
    }
  }

  private static void checkSize(long size, long limit) {
    if (size > limit) {
      throw new HttpError(
          HttpStatus.PAYLOAD_TOO_LARGE_413,
          String.format(Locale.ROOT, "the body is over the limit of %,d bytes", limit));
    }
  }

  InputStream open() throws IOException {
    return file == null
        ? new ByteArrayInputStream(head)
        : Channels.newInputStream(file.position(0));
  }

  /**
   * Whether, as a form, it has a field of this name. A large one is not read into memory for that.
   */
  boolean hasField(String name) {
    String field = "&" + name + "=";
    try {
      InputStream in = file == null ? open() : new BufferedInputStream(open());
      int matched = 1;
      for (int c = in.read(); c >= 0 && matched < field.length(); c = in.read()) {
        matched = c == field.charAt(matched) ? matched + 1 : c == '&' ? 1 : 0;
      }
      return matched == field.length();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  String text() {
    try {
      String text = UTF_8.newDecoder().decode(ByteBuffer.wrap(open().readAllBytes())).toString();
      return text.startsWith("\uFEFF") ? text.substring(1) : text;
    } catch (CharacterCodingException e) {
      throw HttpError.badRequest("the body is not UTF-8");
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public void close() {
    IOUtils.closeQuietly(file);
  }
}
