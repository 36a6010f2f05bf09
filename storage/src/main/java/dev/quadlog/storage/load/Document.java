package dev.quadlog.storage.load;

import dev.quadlog.common.TextReader;
import java.io.BufferedInputStream;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.StringWriter;
import java.nio.file.Path;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * One RDF text of an input, with its compression undone.
 *
 * @param number tells it from the other documents of a load
 * @param name what messages call it
 * @param base the IRI against which its relative IRIs resolve
 * @param file null for a stream or a member of an archive
 * @param head its first lines
 * @param whole whether the head is all of it
 */
record Document(
    int number,
    String name,
    String base,
    @Nullable Path file,
    InputStream content,
    String head,
    boolean whole,
    RdfInput.Options options) {
  private static final int HEAD_BYTES = 1 << 16;

  static Document of(
      int number,
      String name,
      String base,
      @Nullable Path file,
      BufferedInputStream content,
      RdfInput.Options options)
      throws IOException {
    content.mark(HEAD_BYTES);
    byte[] bytes = content.readNBytes(HEAD_BYTES);
    content.reset();
    StringWriter text = new StringWriter();
    new TextReader(name, new ByteArrayInputStream(bytes), options.encoding())
        .markingFaults()
        .transferTo(text);
    String head = text.toString();
    boolean whole = bytes.length < HEAD_BYTES;
    int lastLine = head.lastIndexOf('\n') + 1;
    return new Document(
        number,
        name,
        Objects.requireNonNullElse(options.base(), base),
        file,
        content,
        whole || lastLine == 0 ? head : head.substring(0, lastLine),
        whole,
        options);
  }

  TextReader text() {
    return new TextReader(name, content, options.encoding());
  }
}
