package dev.quadlog.datalog.ast;

import dev.quadlog.common.QuadlogException;
import dev.quadlog.common.SourceText;

/** Where something was written: a stretch of a text. */
public record Origin(SourceText source, int start, int end) {
  /** Of what nobody wrote. */
  public static final Origin NONE = new Origin(new SourceText("", "", ""), 0, 0);

  public boolean isKnown() {
    return !source.name().isEmpty();
  }

  /** The text's name and the line. */
  public String place() {
    return source.name() + ":" + (source.text().substring(0, start) + "^").lines().count();
  }

  /** What was written, on one line. */
  public String text() {
    return source.text().substring(start, end).replaceAll("\\s*\\R\\s*", " ");
  }

  public QuadlogException error(String reason) {
    return isKnown() ? source.errorAt(start, reason) : new QuadlogException(reason);
  }

  @Override
  public String toString() {
    return place();
  }
}
