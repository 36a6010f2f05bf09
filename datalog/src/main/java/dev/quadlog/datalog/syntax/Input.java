package dev.quadlog.datalog.syntax;

import dev.quadlog.common.SourceText;
import dev.quadlog.common.SyntaxException;
import dev.quadlog.datalog.ast.Origin;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A position in a program's text. It always rests on the start of a token. */
final class Input {
  private static final Pattern SPACE = Pattern.compile("(?:\\s++|%[^\\r\\n]*+)*+");
  private static final Pattern TOKEN = Pattern.compile("[\\p{L}\\p{N}_]{1,30}|.");

  private final SourceText source;
  private final Matcher matcher;
  private int offset;
  private int consumed;

  Input(SourceText source) {
    this.source = source;
    matcher = SPACE.matcher(source.text());
    moveTo(0);
  }

  int offset() {
    return offset;
  }

  /** The text from a place up to the end of the last token that was read. */
  Origin since(int start) {
    return new Origin(source, start, Math.max(start, consumed));
  }

  void moveTo(int target) {
    offset = target;
    consumed = target;
    sees(SPACE);
    offset = matcher.end();
  }

  /** All matches in the whole text. */
  Stream<MatchResult> scan(Pattern pattern) {
    return pattern.matcher(source.text()).results();
  }

  boolean atEnd() {
    return offset == source.text().length();
  }

  boolean sees(String token) {
    return source.text().startsWith(token, offset);
  }

  boolean sees(Pattern token) {
    return matcher.usePattern(token).region(offset, source.text().length()).lookingAt();
  }

  boolean accept(String token) {
    boolean seen = sees(token);
    if (seen) {
      moveTo(offset + token.length());
    }
    return seen;
  }

  @Nullable MatchResult accept(Pattern token) {
    if (!sees(token)) {
      return null;
    }
    MatchResult match = matcher.toMatchResult();
    moveTo(match.end());
    return match;
  }

  void expect(String token) {
    if (!accept(token)) {
      throw expected("'" + token + "'");
    }
  }

  MatchResult expect(Pattern token, String description) {
    MatchResult match = accept(token);
    if (match == null) {
      throw expected(description);
    }
    return match;
  }

  /** Items with commas between them, up to and including {@code close}. */
  <T> List<T> list(Supplier<T> item, String close) {
    List<T> items = new ArrayList<>();
    while (!accept(close)) {
      if (!items.isEmpty() && !accept(",")) {
        throw expected("',' or '" + close + "'");
      }
      items.add(item.get());
    }
    return items;
  }

  SyntaxException expected(String what) {
    String found = sees(TOKEN) ? "'" + matcher.group() + "'" : "the end of the text";
    return errorAt(offset, "expected " + what + " but found " + found);
  }

  SyntaxException errorAt(int place, String reason) {
    return source.errorAt(place, reason);
  }
}
