package dev.quadlog.cli;

import dev.quadlog.common.Cancellation;
import dev.quadlog.datalog.Settings;
import java.time.Duration;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.ITypeConverter;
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

  /** Starts the clock. */
  Settings start(Cancellation cancellation) {
    if (timeout != null) {
      cancellation.cancelAfter(timeout);
    }
    return Settings.of(cancellation);
  }

  /** Reads a time. A bare number is seconds. */
  static final class Time implements ITypeConverter<Duration> {
    private static final Pattern TIME =
        Pattern.compile("(\\d{1,9}(?:\\.\\d+)?)\\s*(ms|s|m|min|h|)");

    @Override
    public Duration convert(String text) {
      Matcher time = TIME.matcher(text);
      if (!time.matches() || Double.parseDouble(time.group(1)) == 0) {
        throw new TypeConversionException("'" + text + "' is not a time above zero, such as 30s");
      }
      int unit =
          switch (time.group(2)) {
            case "ms" -> 1;
            case "m", "min" -> 60_000;
            case "h" -> 3_600_000;
            default -> 1000;
          };
      return Duration.ofMillis((long) Math.ceil(Double.parseDouble(time.group(1)) * unit));
    }
  }
}
