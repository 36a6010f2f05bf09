package dev.quadlog.common;

import org.jspecify.annotations.Nullable;

/** A fault at a known place of a text. Lines and columns count from 1. */
public final class SyntaxException extends QuadlogException {
  private static final long serialVersionUID = 1L;

  private final String source;
  private final long line;
  private final String reason;
  private final long column;
  private final @Nullable String lineText;

  public SyntaxException(
      String source, long line, long column, String reason, @Nullable String lineText) {
    super(source + ":" + line + ":" + column + ": " + reason);
    this.source = source;
    this.line = line;
    this.reason = reason;
    this.column = column;
    this.lineText = lineText;
  }

  /** The same fault, under the name of a place that tells its line. */
  public SyntaxException(String place, SyntaxException fault) {
    super(place + ", column " + fault.column + ": " + fault.reason, fault);
    source = place;
    line = fault.line;
    reason = fault.reason;
    column = fault.column;
    lineText = fault.lineText;
  }

  public String reason() {
    return reason;
  }

  public String source() {
    return source;
  }

  public long line() {
    return line;
  }

  public long column() {
    return column;
  }

  /** The faulty line, if it is at hand. */
  public @Nullable String lineText() {
    return lineText;
  }
}
