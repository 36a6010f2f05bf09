package dev.quadlog.cli.console;

import static java.util.Objects.requireNonNull;

import dev.quadlog.api.StoreException;
import dev.quadlog.cli.format.TerminalWidth;
import dev.quadlog.common.QuadlogException;
import dev.quadlog.common.SyntaxException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.InvalidPathException;

/** Words whatever a command throws as one message. */
public final class Failures {
  /** How much of a long line is shown on each side of a fault. */
  private static final int CONTEXT = 60;

  private Failures() {}

  public static void report(Throwable failure, Console console, boolean verbose) {
    if (!console.isReaderGone()) {
      console.fail(describe(failure, verbose));
    }
  }

  public static String describe(Throwable failure, boolean verbose) {
    StringWriter trace = new StringWriter();
    failure.printStackTrace(new PrintWriter(trace));
    return message(failure) + (verbose ? "\n" + trace.toString().stripTrailing() : "");
  }

  private static String message(Throwable failure) {
    if (failure instanceof StoreException) {
      return message(requireNonNull(failure.getCause()));
    } else if (failure instanceof SyntaxException syntax && syntax.lineText() != null) {
      return syntax.getMessage() + "\n" + caret(syntax.lineText(), syntax.column());
    } else if (failure instanceof QuadlogException) {
      return String.valueOf(failure.getMessage());
    } else if (failure instanceof InvalidPathException) {
      return "bad path: " + failure.getMessage();
    } else if (failure instanceof OutOfMemoryError) {
      return "out of memory; allow more with JAVA_OPTS=-Xmx8g";
    } else if (failure instanceof StackOverflowError) {
      return "the input is nested too deeply";
    }
    return "internal error: " + failure + "; run again with --verbose and report it";
  }

  private static String caret(String line, long column) {
    int place = (int) Math.min(line.length(), column - 1);
    int from = Math.max(0, place - CONTEXT);
    String before = Console.printable(line.substring(from, place).replace('\t', ' '));
    String after = line.substring(place, Math.min(line.length(), place + CONTEXT));
    return "  " + before + after + "\n  " + " ".repeat(TerminalWidth.of(before)) + "^";
  }
}
