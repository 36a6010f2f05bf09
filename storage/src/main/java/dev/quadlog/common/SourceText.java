package dev.quadlog.common;

import java.io.IOException;
import java.io.InputStream;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/**
 * A query or a program.
 *
 * @param name what messages call it
 * @param base the IRI against which its relative IRIs resolve
 */
public record SourceText(String name, String text, String base) {
  /** A text that has no file, and so the working directory as its base. */
  public static SourceText of(String name, String text) {
    return new SourceText(name, text, Path.of("").toAbsolutePath().toUri().toString());
  }

  public static SourceText read(Path file) {
    try (InputStream in = Files.newInputStream(file)) {
      String base = file.toAbsolutePath().normalize().toUri().toString();
      return new SourceText(file.toString(), decode(file.toString(), in), base);
    } catch (IOException e) {
      throw QuadlogException.of("cannot read " + file, e);
    }
  }

  public static SourceText read(String name, InputStream in) {
    try {
      return of(name, decode(name, in));
    } catch (IOException e) {
      throw QuadlogException.of("cannot read " + name, e);
    }
  }

  private static String decode(String name, InputStream in) throws IOException {
    StringWriter text = new StringWriter();
    new Utf8Reader(name, in).transferTo(text);
    return text.toString();
  }

  public SyntaxException errorAt(int line, int column, String reason) {
    String lineText = text.lines().skip(line - 1L).findFirst().orElse("");
    return new SyntaxException(name, line, column, reason, lineText);
  }

  public SyntaxException errorAt(int offset, String reason) {
    // The added character makes the line of the offset a line of its own, even when it is empty.
    List<String> lines = (text.substring(0, offset) + "^").lines().toList();
    return errorAt(lines.size(), lines.get(lines.size() - 1).length(), reason);
  }
}
