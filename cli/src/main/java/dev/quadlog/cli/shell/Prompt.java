package dev.quadlog.cli.shell;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.quadlog.cli.console.Console;
import dev.quadlog.cli.console.Failures;
import dev.quadlog.common.Cancellation;
import dev.quadlog.common.QuadlogException;
import dev.quadlog.sparql.Database;
import java.io.IOException;
import java.nio.charset.Charset;
import java.util.Objects;
import java.util.Optional;
import org.jline.reader.EndOfFileException;
import org.jline.reader.LineReader;
import org.jline.reader.LineReaderBuilder;
import org.jline.reader.UserInterruptException;
import org.jline.terminal.Terminal;
import org.jline.terminal.TerminalBuilder;
import org.jspecify.annotations.Nullable;

/** The shell on a terminal. Neither an error nor Ctrl-C ends it. */
public final class Prompt {
  private static final int HISTORY_ENTRIES = 5000;

  private final Terminal terminal;
  private final Session session;
  private final Interpreter interpreter;
  private final boolean verbose;
  private volatile Cancellation running = new Cancellation();

  private Prompt(Terminal terminal, Session session, boolean verbose) {
    this.terminal = terminal;
    this.session = session;
    this.verbose = verbose;
    interpreter = new Interpreter(session);
  }

  public static void run(
      Database database, Console console, @Nullable Charset encoding, boolean verbose) {
    try (Terminal terminal =
            TerminalBuilder.builder().system(true).encoding(UTF_8).dumb(true).build();
        Session session = new Session(database, console, new Pager(terminal))) {
      session.timer = true;
      session.encoding = encoding;
      console.say("Enter .help for help, and Ctrl-D to leave.");
      new Prompt(terminal, session, verbose).loop();
    } catch (IOException e) {
      throw QuadlogException.of("cannot use the terminal", e);
    }
  }

  static String home() {
    return Objects.requireNonNullElse(System.getenv("HOME"), System.getProperty("user.home"));
  }

  private void loop() {
    LineReader reader =
        LineReaderBuilder.builder()
            .terminal(terminal)
            .parser(new InputParser(terminal))
            .completer(new Completion(session, interpreter))
            .highlighter(new Colours())
            .variable(
                LineReader.HISTORY_FILE,
                Objects.requireNonNullElse(
                    System.getenv("QUADLOG_HISTORY"), home() + "/.quadlog_history"))
            .variable(LineReader.HISTORY_SIZE, HISTORY_ENTRIES)
            .variable(LineReader.SECONDARY_PROMPT_PATTERN, "%P > ")
            .option(LineReader.Option.DISABLE_EVENT_EXPANSION, true)
            .option(LineReader.Option.CASE_INSENSITIVE, true)
            .build();
    terminal.handle(Terminal.Signal.INT, unused -> running.cancel("cancelled"));
    while (!session.ended) {
      try {
        Statements statements = Statements.ofEntry();
        reader
            .readLine(session.inTransaction() ? "quadlog*> " : "quadlog> ")
            .lines()
            .forEach(statements::add);
        statements.end();
        runAll(statements);
      } catch (UserInterruptException dropped) {
        terminal.flush();
      } catch (EndOfFileException end) {
        session.ended = true;
      }
    }
  }

  /** What was pasted after a failed statement does not run. */
  private void runAll(Statements statements) {
    try {
      for (Optional<Statement> next = statements.poll();
          next.isPresent() && !session.ended;
          next = statements.poll()) {
        running = session.console.cancellation();
        interpreter.run(next.get(), running);
      }
    } catch (Pager.Quit enough) {
      terminal.flush();
    } catch (RuntimeException | OutOfMemoryError | StackOverflowError e) {
      terminal.flush();
      session.console.say("error: " + Failures.describe(e, verbose));
    }
  }
}
