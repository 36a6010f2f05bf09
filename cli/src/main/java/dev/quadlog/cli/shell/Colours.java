package dev.quadlog.cli.shell;

import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jline.reader.LineReader;
import org.jline.reader.impl.DefaultHighlighter;
import org.jline.utils.AttributedString;
import org.jline.utils.AttributedStringBuilder;
import org.jline.utils.AttributedStyle;

/** Colours what is being typed. */
final class Colours extends DefaultHighlighter {
  /** Longer input is pasted data, which is not worth the time. */
  private static final int MAX_LENGTH = 20_000;

  private static final Pattern TOKEN =
      Pattern.compile(
          "(\"(?:[^\"\\\\\\n"
              + "]|\\\\.)*+\"?|'(?:[^'\\\\\\n"
              + "]|\\\\.)*+'?)|(<(?!-)[^\\s<>]*+>|[\\w-]*+:(?!-)[\\w-]*+)|((?:#(?![TF]\\b)|%).*)"
              + "|((?m:^\\.\\w+|^@\\w+)|:-|\\?-|\\b(?i:"
              + String.join("|", Completion.KEYWORDS)
              + ")\\b)|([?$]\\w+|\\b[A-Z]\\w*+)|\\w++");

  /** For the groups: strings, IRIs, comments, keywords and variables. */
  private static final List<AttributedStyle> STYLES =
      List.of(
          AttributedStyle.DEFAULT.foreground(AttributedStyle.GREEN),
          AttributedStyle.DEFAULT.foreground(AttributedStyle.CYAN),
          AttributedStyle.DEFAULT.faint(),
          AttributedStyle.BOLD.foreground(AttributedStyle.BLUE),
          AttributedStyle.DEFAULT.foreground(AttributedStyle.YELLOW));

  @Override
  public AttributedString highlight(LineReader reader, String buffer) {
    // The editor's own marks, as of a search or a control character, go first.
    AttributedString plain = super.highlight(reader, buffer);
    if (buffer.length() > MAX_LENGTH
        || reader.getSearchTerm() != null
        || !plain.toString().equals(buffer)
        || System.getenv("NO_COLOR") != null) {
      return plain;
    }
    AttributedStringBuilder text = new AttributedStringBuilder();
    for (Matcher token = TOKEN.matcher(buffer); token.find(); ) {
      text.append(buffer, text.length(), token.start());
      int group =
          IntStream.range(0, STYLES.size())
              .filter(i -> token.group(i + 1) != null)
              .findFirst()
              .orElse(-1);
      text.append(token.group(), group < 0 ? AttributedStyle.DEFAULT : STYLES.get(group));
    }
    return text.append(buffer, text.length(), buffer.length()).toAttributedString();
  }
}
