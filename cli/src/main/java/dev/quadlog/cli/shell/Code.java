package dev.quadlog.cli.shell;

import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Lines with their comments blanked and their strings and IRIs filled in, so that only syntax is
 * left.
 */
final class Code {
  private static final Pattern IRI = Pattern.compile("<(?!-)[^\\x00-\\x20<>\"{}|^`]*+>");

  private final char comment;
  private final StringBuilder mask = new StringBuilder();
  private String quote = "";
  private int depth;
  private int groups;
  private char last;

  Code(char comment) {
    this.comment = comment;
  }

  void add(String line) {
    Matcher iri = IRI.matcher(line);
    for (int at = 0; at < line.length(); ) {
      char c = line.charAt(at);
      int before = mask.length();
      if (!quote.isEmpty()) {
        boolean closes = line.startsWith(quote, at);
        mask.append(
            "_".repeat(closes ? quote.length() : c == '\\' && at + 1 < line.length() ? 2 : 1));
        quote = closes ? "" : quote;
      } else if (c == '"' || c == '\'') {
        quote = String.valueOf(c).repeat(line.startsWith(String.valueOf(c).repeat(3), at) ? 3 : 1);
        mask.append("_".repeat(quote.length()));
      } else if (c == comment) {
        mask.append(" ".repeat(line.length() - at));
      } else if (c == '<' && iri.region(at, line.length()).lookingAt()) {
        mask.append('<').append("_".repeat(iri.end() - at - 2)).append('>');
      } else {
        mask.append(c == '\\' && at + 1 < line.length() ? "__" : c);
        groups += c == '{' && depth == 0 ? 1 : 0;
        depth += "({[".indexOf(c) >= 0 ? 1 : ")}]".indexOf(c) >= 0 ? -1 : 0;
      }
      at += mask.length() - before;
      last =
          Character.isWhitespace(mask.charAt(mask.length() - 1))
              ? last
              : mask.charAt(mask.length() - 1);
    }
    // A short string ends with its line; the parser will say that it should not.
    if (quote.length() == 1) {
      quote = "";
      depth = 0;
    }
    mask.append('\n');
  }

  /** As long as the lines, with their line ends. */
  String mask() {
    return mask.toString();
  }

  /** Whether every bracket and string is closed. */
  boolean isLevel() {
    return depth <= 0 && quote.isEmpty();
  }

  /** How many outermost braces have been opened. */
  int groups() {
    return groups;
  }

  /** The last character that is no space. */
  char last() {
    return last;
  }
}
