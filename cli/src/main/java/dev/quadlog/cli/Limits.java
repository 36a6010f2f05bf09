package dev.quadlog.cli;

import dev.quadlog.api.Options;
import dev.quadlog.cli.console.Console;
import dev.quadlog.cli.console.Times;
import dev.quadlog.common.Cancellation;
import dev.quadlog.common.QuadlogException;
import dev.quadlog.datalog.Settings;
import java.time.Duration;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.TypeConversionException;

/** The options that bound a run. */
final class Limits {
  @Option(
      names = "--timeout",
      paramLabel = "TIME",
      converter = Time.class,
      description = "Fail after this long, such as 500ms, 30s, 5m or 1h.")
  private @Nullable Duration timeout;

  @Mixin ThreadsOption threads = new ThreadsOption();

  Options options(Console console, Cancellation cancellation) {
    Options options = console.options(cancellation);
    return timeout == null ? options : options.withTimeout(timeout);
  }

  /** Starts the clock. */
  Settings start(Console console, Cancellation cancellation) {
    if (timeout != null) {
      cancellation.cancelAfter(timeout);
    }
    return console.settings(cancellation);
  }

  /** Reads a time. */
  static final class Time implements ITypeConverter<Duration> {
    @Override
    public Duration convert(String text) {
      try {
        return Times.parse(text);
      } catch (QuadlogException e) {
        throw new TypeConversionException(e.getMessage());
      }
    }
  }
}
