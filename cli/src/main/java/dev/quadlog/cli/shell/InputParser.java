package dev.quadlog.cli.shell;

import java.io.IOException;
import java.util.List;
import org.jline.reader.CompletingParsedLine;
import org.jline.reader.EOFError;
import org.jline.reader.ParsedLine;
import org.jline.reader.Parser;
import org.jline.terminal.Terminal;

/** Tells the line editor whether Enter ends the input, and which word Tab is to complete. */
final class InputParser implements Parser {
  private static final String BREAKS = "(){}[],;/|^!";
  private static final int PASTE_MILLIS = 5;

  private final Terminal terminal;

  InputParser(Terminal terminal) {
    this.terminal = terminal;
  }

  @Override
  public ParsedLine parse(String line, int cursor, ParseContext context) {
    if (context == ParseContext.ACCEPT_LINE) {
      Statements statements = Statements.ofEntry();
      line.lines().forEach(statements::add);
      // Where a terminal does not mark a paste, more of it is waiting.
      if (statements.isOpen() && !hasInput()) {
        statements.pause();
      }
      if ((statements.isOpen() && !(line.matches("(?s).*\\n\\s*\\n") && !hasInput()))
          || (statements.isChained() && hasInput())) {
        throw new EOFError(-1, cursor, "the statement goes on");
      }
    }
    boolean file = Completion.wantsFile(line);
    int start = cursor;
    while (start > 0
        && !Character.isWhitespace(line.charAt(start - 1))
        && (file || BREAKS.indexOf(line.charAt(start - 1)) < 0)) {
      start--;
    }
    return new Word(line, cursor, line.substring(start, cursor));
  }

  private boolean hasInput() {
    try {
      return terminal.reader().peek(PASTE_MILLIS) >= 0;
    } catch (IOException e) {
      return false;
    }
  }

  @Override
  public boolean isEscapeChar(char c) {
    return false;
  }

  /** The word before the cursor, as it was typed. */
  private record Word(@Override String line, @Override int cursor, @Override String word)
      implements CompletingParsedLine {
    @Override
    public int wordCursor() {
      return word.length();
    }

    @Override
    public int wordIndex() {
      return 0;
    }

    @Override
    public List<String> words() {
      return List.of(word);
    }

    @Override
    public CharSequence escape(CharSequence candidate, boolean complete) {
      return candidate;
    }

    @Override
    public int rawWordCursor() {
      return word.length();
    }

    @Override
    public int rawWordLength() {
      return word.length();
    }
  }
}
