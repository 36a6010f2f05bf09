package dev.quadlog.cli.shell;

import dev.quadlog.cli.console.Console;
import dev.quadlog.common.QuadlogException;
import dev.quadlog.common.SyntaxException;
import dev.quadlog.common.TextReader;
import dev.quadlog.sparql.Database;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.nio.file.InvalidPathException;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The shell without a terminal: no prompt, no colour, and an end at the first error. */
public final class ScriptRunner {
  private static final String NAME = "standard input";

  private ScriptRunner() {}

  public static void run(
      Database database, InputStream in, @Nullable Charset encoding, Console console) {
    try (Session session = new Session(database, console, console::out)) {
      session.encoding = encoding;
      Interpreter interpreter = new Interpreter(session);
      Statements statements = Statements.ofScript();
      BufferedReader lines = new BufferedReader(new TextReader(NAME, in, encoding));
      for (boolean more = true; more && !session.ended; ) {
        String line = lines.readLine();
        more = line != null;
        if (line == null) {
          statements.end();
        } else {
          statements.add(line);
          if (!lines.ready()) {
            statements.pause();
          }
        }
        for (Optional<Statement> next = statements.poll();
            next.isPresent() && !session.ended;
            next = statements.poll()) {
          run(interpreter, next.get(), console);
        }
      }
    } catch (IOException e) {
      throw QuadlogException.of("cannot read " + NAME, e);
    }
  }

  private static void run(Interpreter interpreter, Statement statement, Console console) {
    try {
      interpreter.run(statement, console.cancellation());
    } catch (QuadlogException | InvalidPathException e) {
      if (e instanceof SyntaxException syntax
          && syntax.source().equals(statement.source().name())) {
        throw new SyntaxException(
            NAME + ", line " + (statement.line() + syntax.line() - 1), syntax);
      }
      throw new QuadlogException(NAME + ", line " + statement.line() + ": " + e.getMessage(), e);
    }
  }
}
