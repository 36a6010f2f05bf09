package dev.quadlog.storage.load;

import static java.util.Objects.requireNonNull;

import dev.quadlog.common.QuadlogException;
import dev.quadlog.common.SyntaxException;
import java.util.regex.Pattern;
import org.apache.jena.riot.system.ErrorHandler;

/** Gives RIOT's complaints the name of their document. */
final class ParseErrors implements ErrorHandler {
  private static final int MAX_MESSAGE = 400;

  /** What RDF/XML forbids, and RIOT only warns of. */
  private static final Pattern FORBIDDEN =
      Pattern.compile("^(Not a valid XML NCName|Reuse of rdf:ID)");

  private final String name;
  private final LoadListener listener;
  private long linesBefore;

  ParseErrors(String name, LoadListener listener) {
    this.name = name;
    this.listener = listener;
  }

  /** The parser is about to read a part of the document that begins at this line. */
  void startAt(long line) {
    linesBefore = line - 1;
  }

  @Override
  public void warning(String message, long line, long column) {
    if (FORBIDDEN.matcher(message).find()) {
      throw located(message, line, column);
    }
    // The profile sees whole IRIs, and warns once of each.
    if (!message.startsWith("Illegal character in IRI")) {
      listener.warning(requireNonNull(located(message, line, column).getMessage()));
    }
  }

  @Override
  public void error(String message, long line, long column) {
    throw located(message, line, column);
  }

  @Override
  public void fatal(String message, long line, long column) {
    throw located(message, line, column);
  }

  private QuadlogException located(String message, long line, long column) {
    String reason =
        message.length() > MAX_MESSAGE ? message.substring(0, MAX_MESSAGE) + "..." : message;
    return line > 0
        ? new SyntaxException(name, linesBefore + line, Math.max(column, 1), reason, null)
        : new QuadlogException(name + ": " + reason);
  }
}
