package dev.quadlog.storage.regex;

import java.util.List;
import java.util.regex.Pattern;

/** Writes a parsed pattern for the JDK's engine. */
final class JdkSyntax {
  /**
   * It always holds, and asks for the length of the text. So a search that backtracks without
   * reading a character still uses up its steps.
   */
  private static final String COUNT_STEP = "(?!\\z(?!))";

  private final StringBuilder text = new StringBuilder();
  private final boolean multiline;
  private final boolean marksGroups;

  private JdkSyntax(boolean multiline, boolean marksGroups) {
    this.multiline = multiline;
    this.marksGroups = marksGroups;
  }

  /**
   * With {@code marksGroups}, which back-references need, each group starts with an empty one that
   * tells whether it has matched. Group n is then the JDK's group 2n - 1.
   */
  static Pattern compile(Piece.Group pattern, String flags, boolean marksGroups) {
    JdkSyntax syntax = new JdkSyntax(flags.contains("m"), marksGroups);
    syntax.branches(pattern);
    return Pattern.compile(syntax.text.toString(), caseFlags(flags));
  }

  static int caseFlags(String flags) {
    return flags.contains("i") ? Pattern.CASE_INSENSITIVE | Pattern.UNICODE_CASE : 0;
  }

  static String quantifier(Piece.Repeat repeat) {
    return "{"
        + repeat.least()
        + ","
        + (repeat.most() < 0 ? "" : repeat.most())
        + (repeat.lazy() ? "}?" : "}");
  }

  private void branches(Piece.Group group) {
    for (int i = 0; i < group.branches().size(); i++) {
      text.append(i > 0 ? "|" : "");
      group.branches().get(i).forEach(this::write);
    }
  }

  private void write(Piece piece) {
    if (piece instanceof Piece.Letter letter) {
      text.append(PatternParser.escaped(letter.codePoint()));
    } else if (piece instanceof Piece.CharacterSet set) {
      text.append(set.jdkSyntax());
    } else if (piece instanceof Piece.Anchor anchor && multiline) {
      text.append(anchor.start() ? "(?:\\A|(?<=\\n)(?!\\z))" : "(?:(?=\\n)|(?<!\\n)\\z)");
    } else if (piece instanceof Piece.Anchor anchor) {
      text.append(anchor.start() ? "\\A" : "\\z");
    } else if (piece instanceof Piece.BackReference reference) {
      // Without regard to case, Java 17 misses a repeat of characters beyond U+FFFF.
      text.append(
          "(?:(?-i:\\%s)|\\%<s|(?!\\%s))"
              .formatted(2 * reference.group() - 1, 2 * reference.group()));
    } else if (piece instanceof Piece.Group group) {
      text.append(!group.captures() ? "(?:" : marksGroups ? "(()" : "(")
          .append(COUNT_STEP)
          .append("(?:");
      branches(group);
      text.append("))");
    } else if (piece instanceof Piece.Repeat repeat) {
      boolean mayBeEmpty =
          repeat.piece() instanceof Piece.Anchor || repeat.piece() instanceof Piece.BackReference;
      write(mayBeEmpty ? new Piece.Group(false, List.of(List.of(repeat.piece()))) : repeat.piece());
      text.append(quantifier(repeat));
    }
  }
}
