package dev.quadlog.cli.format;

import org.jline.utils.WCWidth;

/** How many cells of a terminal a text takes. */
public final class TerminalWidth {
  private TerminalWidth() {}

  /** The text, or as much of its start as fits before an ellipsis. */
  public static String cut(String text, int width) {
    if (of(text) <= width) {
      return text;
    }
    int end = 0;
    for (int used = 1; ; end = text.offsetByCodePoints(end, 1)) {
      used += Math.max(0, WCWidth.wcwidth(text.codePointAt(end)));
      if (used > width) {
        return text.substring(0, end) + "…";
      }
    }
  }

  public static int of(String text) {
    return text.codePoints().map(WCWidth::wcwidth).map(width -> Math.max(0, width)).sum();
  }
}
