package dev.quadlog.bench;

import static java.util.stream.Collectors.joining;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** Tables as Markdown, and a chart as SVG. */
final class Report {
  private static final List<String> COLOURS = List.of("#17456b", "#e08a1e", "#8a9aa8", "#5b9b6b");
  private static final int LETTER = 7;
  private static final int DECADE = 120;
  private static final int DECADES = 5;
  private static final int BAR = 6;
  private static final int TOP = 50;

  private Report() {}

  @SuppressWarnings("AnnotateFormatMethod") // The annotation is not on the class path.
  static void print(String format, Object... arguments) {
    System.out.println(String.format(Locale.ROOT, format, arguments));
  }

  static void header(String corner, Collection<String> columns) {
    row(corner, columns);
    print("|---|%s", "--:|".repeat(columns.size()));
  }

  static void row(String name, Collection<?> cells) {
    print("| %s | %s |", name, cells.stream().map(Object::toString).collect(joining(" | ")));
  }

  static String ratio(double ratio) {
    return Double.isFinite(ratio) ? String.format(Locale.ROOT, "%.2f", ratio) : "-";
  }

  /** The ratio of two medians, if both are measurements. */
  static String ratio(Sample time, Sample base) {
    return time.remark().isEmpty() && base.remark().isEmpty()
        ? ratio(time.median() / base.median())
        : "-";
  }

  /** A bar for each store and query, on a logarithmic axis from 0.3 ms. */
  static void chart(Path file, Map<String, Map<String, Sample>> stores) throws IOException {
    List<String> queries = List.copyOf(stores.values().iterator().next().keySet());
    int left = LETTER * (3 + queries.stream().mapToInt(String::length).max().orElse(0));
    int band = BAR * (stores.size() + 1);
    int height = TOP + band * queries.size();
    StringBuilder svg =
        new StringBuilder(
            "<svg xmlns='http://www.w3.org/2000/svg' width='%s' height='%s' font-family='sans-serif' font-size='12'>\n<rect width='100%%' height='100%%' fill='white'/>\n"
                .formatted(left + DECADE * DECADES + 30, height));
    for (int millis = 1; millis <= 10_000; millis *= 10) {
      svg.append(
          "<path d='M%1$s 44V%2$s' stroke='#ddd'/><text x='%1$s' y='40' text-anchor='middle'>%3$s ms</text>\n"
              .formatted(left + length(millis), height, millis));
    }
    int store = 0;
    for (Map.Entry<String, Map<String, Sample>> entry : stores.entrySet()) {
      svg.append(
          "<g fill='%s'><text x='%s' y='18' font-weight='bold'>%s</text>\n"
              .formatted(COLOURS.get(store), left + DECADE * store, entry.getKey()));
      int y = TOP + BAR * store++;
      for (Sample sample : entry.getValue().values()) {
        svg.append(
            "<rect x='%s' y='%s' width='%s' height='%s'/>\n"
                .formatted(left, y, length(sample.median()), BAR - 1));
        y += band;
      }
      svg.append("</g>\n");
    }
    for (int i = 0; i < queries.size(); i++) {
      svg.append(
          "<text x='%s' y='%s' text-anchor='end'>%s</text>\n"
              .formatted(left - 6, TOP + band * i + band / 2, queries.get(i)));
    }
    Files.writeString(file, svg.append("</svg>\n"));
  }

  private static long length(double millis) {
    return Math.max(0, Math.round(DECADE * Math.log10(millis / 0.3)));
  }
}
