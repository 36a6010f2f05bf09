package dev.quadlog.cli.shell;

import dev.quadlog.common.SourceText;

/**
 * One thing for the shell to do.
 *
 * @param line where it starts in the input, counted from 1
 */
record Statement(Kind kind, String text, int line) {
  enum Kind {
    COMMAND,
    QUERY,
    UPDATE,
    RULES,
    QUESTION
  }

  SourceText source() {
    return SourceText.of("input", text);
  }
}
