package dev.quadlog.cli.shell;

import dev.quadlog.cli.console.Console;
import dev.quadlog.cli.format.TerminalWidth;
import java.io.IOException;
import java.io.Writer;
import org.jline.terminal.Attributes;
import org.jline.terminal.Terminal;

/**
 * Shows an answer a screenful at a time. Rows that the user does not ask for are never computed.
 */
final class Pager implements Screen {
  private static final String MORE =
      "-- more: Space for a page, Enter for a line, a for all, q to stop --";
  private static final int ESCAPE = 27;

  /** The user has seen enough. */
  static final class Quit extends RuntimeException {
    private static final long serialVersionUID = 1L;
  }

  private final Terminal terminal;

  Pager(Terminal terminal) {
    this.terminal = terminal;
  }

  @Override
  public int width() {
    return terminal.getSize().getColumns() > 0
        ? terminal.getSize().getColumns()
        : Integer.MAX_VALUE;
  }

  @Override
  public Writer open() {
    int page =
        terminal.getSize().getRows() > 2 ? terminal.getSize().getRows() - 2 : Integer.MAX_VALUE;
    int width = width();
    return new Writer() {
      private final StringBuilder line = new StringBuilder();
      private long room = page;

      @Override
      public void write(char[] text, int offset, int length) throws IOException {
        for (int i = offset; i < offset + length; i++) {
          line.append(text[i]);
          if (text[i] == '\n') {
            room = room > 0 ? room : ask(page, width);
            room -= 1 + Math.max(0, TerminalWidth.of(line.toString()) - 1) / width;
            show();
          }
        }
      }

      private void show() {
        terminal.writer().write(Console.printable(line.toString()));
        line.setLength(0);
      }

      @Override
      public void flush() {
        show();
        terminal.flush();
      }

      @Override
      public void close() {
        flush();
      }
    };
  }

  /** How many more lines the user wants. */
  private long ask(int page, int width) throws IOException {
    Attributes normal = terminal.enterRawMode();
    try {
      Attributes keys = terminal.getAttributes();
      keys.setLocalFlag(Attributes.LocalFlag.ISIG, false);
      terminal.setAttributes(keys);
      String question = MORE.substring(0, Math.min(MORE.length(), width - 1));
      terminal.writer().write(question);
      terminal.flush();
      int key = terminal.reader().read();
      terminal.writer().write("\r" + " ".repeat(question.length()) + "\r");
      if (key == 'q' || key == ESCAPE || key <= 4) {
        throw new Quit();
      }
      return key == 'a' ? Long.MAX_VALUE : key == '\r' || key == '\n' ? 1 : page;
    } finally {
      terminal.flush();
      terminal.setAttributes(normal);
    }
  }
}
