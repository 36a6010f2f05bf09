package dev.quadlog.common;

import org.jspecify.annotations.Nullable;

/** A fault at a known place of a text. Lines and columns count from 1. */
public final class SyntaxException extends QuadlogException {
  private static final long serialVersionUID = 1L;

  private final long column;
  private final @Nullable String lineText;

  public SyntaxException(
      String source, long line, long column, String reason, @Nullable String lineText) {
    super(source + ":" + line + ":" + column + ": " + reason);
    this.column = column;
    this.lineText = lineText;
  }

  public long column() {
    return column;
  }

  /** The faulty line, if it is at hand. */
  public @Nullable String lineText() {
    return lineText;
  }
}
