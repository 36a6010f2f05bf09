package dev.quadlog.sparql.translate;

import dev.quadlog.common.QuadlogException;
import dev.quadlog.common.SourceText;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The bounds past which a query is refused, before it could exhaust the stack or the patience. */
public final class SizeLimits {
  static final int MAX_NESTING = 256;
  static final int MAX_DEPTH = 1000;
  static final int MAX_PATTERNS = 1000;
  static final int MAX_PREDICATES = 20_000;

  /** A bracket, or something that may hide one. */
  static final Pattern TOKEN =
      Pattern.compile(
          "([(\\[{])|([)\\]}])|\\\\.|#[^\\r"
              + "\\n"
              + "]*+|<[^\\s<>\"{}]*+>|(\"\"\"|''')(?:(?!\\3)[^\\\\]|\\\\.)*+\\3|([\"'])(?:(?!\\4)[^\\\\\\r"
              + "\\n"
              + "]|\\\\.)*+\\4");

  private SizeLimits() {}

  public static void checkNesting(SourceText source) {
    int depth = 0;
    for (Matcher token = TOKEN.matcher(source.text()); token.find(); ) {
      depth += token.start(1) >= 0 ? 1 : token.start(2) >= 0 ? -1 : 0;
      if (depth > MAX_NESTING) {
        throw source.errorAt(
            token.start(), "brackets are nested more than " + MAX_NESTING + " deep");
      }
    }
  }

  static void check(int count, int limit, String what) {
    if (count > limit) {
      throw new QuadlogException("the query is too large: it has more than " + limit + " " + what);
    }
  }
}
