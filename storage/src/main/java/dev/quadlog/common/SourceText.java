package dev.quadlog.common;

import java.io.IOException;
import java.io.InputStream;
import java.io.Reader;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * A query or a program.
 *
 * @param name what messages call it
 * @param base the IRI against which its relative IRIs resolve
 * @param encoding that of the files that it names, if they are not Unicode
 */
public record SourceText(String name, String text, String base, @Nullable Charset encoding) {
  /** A text may take this share of the heap, since its syntax tree takes many times as much. */
  private static final int HEAP_SHARE = 16;

  public SourceText(String name, String text, String base) {
    this(name, text, base, null);
  }

  /** A text that has no file, and so the working directory as its base. */
  public static SourceText of(String name, String text) {
    return new SourceText(name, text, Path.of("").toAbsolutePath().toUri().toString());
  }

  public static SourceText read(Path file) {
    return read(file, null);
  }

  public static SourceText read(Path file, @Nullable Charset encoding) {
    try (InputStream in = Files.newInputStream(StoreFiles.checked(file))) {
      String base = file.toAbsolutePath().normalize().toUri().toString();
      return new SourceText(
          file.toString(), read(file.toString(), in, encoding).text(), base, encoding);
    } catch (IOException e) {
      throw QuadlogException.of("cannot read " + file, e);
    }
  }

  public static SourceText read(String name, InputStream in, @Nullable Charset encoding) {
    StringBuilder text = new StringBuilder();
    char[] buffer = new char[8192];
    Reader reader = new TextReader(name, in, encoding);
    try {
      for (int count = reader.read(buffer); count >= 0; count = reader.read(buffer)) {
        if (text.append(buffer, 0, count).length() > maxLength()) {
          throw new QuadlogException(tooLong(name));
        }
      }
    } catch (IOException e) {
      throw QuadlogException.of("cannot read " + name, e);
    }
    return new SourceText(name, text.toString(), of(name, "").base(), encoding);
  }

  /** The most characters of a text that is held whole: a query, a program, a term or a row. */
  public static int maxLength() {
    return (int) Math.min(1 << 28, Runtime.getRuntime().maxMemory() / HEAP_SHARE);
  }

  /** Says that something is past the {@link #maxLength}. */
  public static String tooLong(String what) {
    return String.format(
        Locale.ROOT,
        "%s has more than %,d characters, which is the limit with this heap",
        what,
        maxLength());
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
