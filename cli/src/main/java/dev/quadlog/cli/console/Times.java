package dev.quadlog.cli.console;

import dev.quadlog.common.QuadlogException;
import java.time.Duration;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads a time such as {@code 30s}. A bare number is seconds. */
public final class Times {
  private static final Pattern TIME = Pattern.compile("(\\d{1,9}(?:\\.\\d+)?)\\s*(ms|s|m|min|h|)");

  private Times() {}

  public static Duration parse(String text) {
    Matcher time = TIME.matcher(text);
    if (!time.matches() || Double.parseDouble(time.group(1)) == 0) {
      throw new QuadlogException("'" + text + "' is not a time above zero, such as 30s");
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
