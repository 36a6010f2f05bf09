package dev.quadlog.cli.console;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.quadlog.api.Internal;
import dev.quadlog.api.Options;
import dev.quadlog.cli.format.ByteSink;
import dev.quadlog.common.Cancellation;
import dev.quadlog.common.Parallelism;
import dev.quadlog.common.QuadlogException;
import dev.quadlog.datalog.Settings;
import java.io.BufferedWriter;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.FilterWriter;
import java.io.IOException;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.PrintStream;
import java.io.Writer;
import java.util.regex.Pattern;

/** The standard streams, in UTF-8. No control character of a user's text reaches a terminal. */
public final class Console {
  private static final int BUFFER = 1 << 16;
  private static final Pattern CONTROL = Pattern.compile("(?!\\r\\n)[\\p{Cc}&&[^\\n\\t]]");

  private final PrintStream err =
      new PrintStream(new FileOutputStream(FileDescriptor.err), true, UTF_8);
  private final OutputStream rawOut = new FileOutputStream(FileDescriptor.out);
  private final Writer out = new BufferedWriter(new StandardOutput(), BUFFER);
  private final boolean outIsTerminal = isTerminal("out");
  private Parallelism parallelism = Parallelism.allCores();
  private boolean failed;
  private boolean statusShown;
  private volatile boolean readerGone;

  /** Java cannot tell for a single stream, so the launcher does. */
  private static boolean isTerminal(String stream) {
    return Boolean.getBoolean("quadlog.terminal." + stream);
  }

  public static String printable(String text) {
    return CONTROL.matcher(text).replaceAll(c -> "\\\\u%04X".formatted((int) c.group().charAt(0)));
  }

  /** Whether a person types the input and reads the output. */
  public boolean isInteractive() {
    return outIsTerminal && isTerminal("in");
  }

  public boolean outIsTerminal() {
    return outIsTerminal;
  }

  /** Whether standard output was a pipe that its reader closed, as {@code head} does. */
  public boolean isReaderGone() {
    return readerGone;
  }

  public Writer out() {
    return out;
  }

  /** Standard output for an answer, which goes to a pipe or a file without being decoded. */
  public ByteSink sink() {
    if (outIsTerminal) {
      return ByteSink.of(out);
    }
    flush();
    return new ByteSink(
        (bytes, length, last) -> {
          try {
            rawOut.write(bytes, 0, length);
          } catch (IOException e) {
            throw writeFailed(e);
          }
        });
  }

  private QuadlogException writeFailed(IOException cause) {
    readerGone = String.valueOf(cause.getMessage()).contains("Broken pipe");
    return cannotWrite(cause);
  }

  public void print(String text) {
    try {
      out.write(text);
    } catch (IOException e) {
      throw cannotWrite(e);
    }
  }

  public void flush() {
    try {
      out.flush();
    } catch (IOException e) {
      throw cannotWrite(e);
    }
  }

  public static QuadlogException cannotWrite(IOException cause) {
    return QuadlogException.of("cannot write the output", cause);
  }

  public synchronized void say(String message) {
    status("");
    err.println(printable(message));
  }

  /** For one piece of work, which says so if it has to wait. */
  public Cancellation cancellation() {
    return new Cancellation(() -> say("Waiting for another writer to finish..."));
  }

  /** For a call that Ctrl-C cancels, and whose warnings the user sees. */
  public Options options(Cancellation cancellation) {
    return Internal.cancelledBy(
        Options.DEFAULT.withWarnings(this::warn).withThreads(threads()), cancellation);
  }

  /** Likewise for a call beneath the API. */
  public Settings settings(Cancellation cancellation) {
    return Settings.of(cancellation).withParallelism(parallelism);
  }

  public void useThreads(int threads) {
    parallelism = Parallelism.of(threads);
  }

  public int threads() {
    return parallelism.threads();
  }

  public void warn(String message) {
    say("warning: " + message);
  }

  /** Says why the command failed, unless that has been said. */
  public synchronized void fail(String message) {
    if (!failed) {
      failed = true;
      say("quadlog: " + message);
    }
  }

  /** Shows a line that the next one replaces, on a terminal only. */
  public synchronized void status(String line) {
    if (statusShown || (isTerminal("err") && !failed && !line.isEmpty())) {
      err.print("\r\033[K" + line);
      statusShown = !line.isEmpty();
    }
  }

  /** Fails on an error, which {@link System#out} would swallow. */
  private final class StandardOutput extends FilterWriter {
    StandardOutput() {
      super(new OutputStreamWriter(rawOut, UTF_8));
    }

    @Override
    public void write(char[] text, int offset, int length) {
      try {
        if (outIsTerminal) {
          out.write(printable(new String(text, offset, length)));
        } else {
          out.write(text, offset, length);
        }
        out.flush();
      } catch (IOException e) {
        throw writeFailed(e);
      }
    }
  }
}
