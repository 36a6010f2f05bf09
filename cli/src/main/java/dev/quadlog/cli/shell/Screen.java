package dev.quadlog.cli.shell;

import java.io.Writer;

/** Where the answers go that are not sent to a file. */
interface Screen {
  /** A writer for one answer. */
  Writer open();

  /** The columns that a table must fit. */
  default int width() {
    return Integer.MAX_VALUE;
  }
}
