package dev.quadlog.cli.format;

import org.jline.utils.WCWidth;

/** How many cells of a terminal a text takes. */
public final class TerminalWidth {
  private TerminalWidth() {}

  public static int of(String text) {
    return text.codePoints().map(WCWidth::wcwidth).map(width -> Math.max(0, width)).sum();
  }
}
