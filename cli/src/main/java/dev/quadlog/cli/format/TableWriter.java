package dev.quadlog.cli.format;

import dev.quadlog.datalog.Rows;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.apache.jena.graph.Node;
import org.apache.jena.riot.system.PrefixMap;
import org.apache.jena.riot.system.PrefixMapFactory;

/** A table for people. Its first rows set the widths. A cell is cut only to fit a given width. */
final class TableWriter implements ResultWriter {
  private static final int MEASURED_ROWS = 1000;
  private static final int GAP = 2;
  private static final int MIN_WIDTH = 4;

  /**
   * Where no cell is cut, a longer one pushes the rest of its row aside, and widens no other row.
   */
  private static final int MAX_WIDTH = 80;

  private final ByteSink out;
  private final PrefixMap prefixes;
  private final int room;

  /** With {@link Integer#MAX_VALUE} as the {@code room} for a line, no cell is cut. */
  TableWriter(ByteSink out, Map<String, String> prefixes, int room) {
    this.out = out;
    this.prefixes = PrefixMapFactory.create(prefixes);
    this.room = room;
  }

  @Override
  public void write(Rows rows) {
    List<List<String>> first = new ArrayList<>(List.of(rows.columns()));
    while (first.size() <= MEASURED_ROWS && rows.next()) {
      first.add(cells(rows));
    }
    int[] widths = widths(first);
    long count = first.size() - 1L;
    first.add(1, Arrays.stream(widths).mapToObj("-"::repeat).toList());
    if (cuts() && count >= MEASURED_ROWS && widths.length > 0) {
      // Later rows may need the room that is left.
      int spare = Math.max(0, room - length(widths)) / widths.length;
      Arrays.setAll(widths, i -> widths[i] + spare);
    }
    for (List<String> cells : first) {
      line(cells, widths);
    }
    for (; count >= MEASURED_ROWS && rows.next(); count++) {
      line(cells(rows), widths);
    }
    out.write(String.format(Locale.ROOT, "(%,d %s)\n", count, count == 1 ? "row" : "rows"));
  }

  private boolean cuts() {
    return room < Integer.MAX_VALUE;
  }

  /** The widest columns give way first. */
  private int[] widths(List<List<String>> rows) {
    int[] natural = new int[rows.get(0).size()];
    rows.forEach(
        cells -> Arrays.setAll(natural, i -> Math.max(natural[i], TerminalWidth.of(cells.get(i)))));
    for (int cap = cuts() ? room : MAX_WIDTH; ; cap--) {
      int limit = cap;
      int[] widths = Arrays.stream(natural).map(width -> Math.min(width, limit)).toArray();
      if (length(widths) <= room || cap <= MIN_WIDTH) {
        return widths;
      }
    }
  }

  private static int length(int[] widths) {
    return Arrays.stream(widths).sum() + GAP * (widths.length - 1);
  }

  private List<String> cells(Rows rows) {
    List<String> cells = new ArrayList<>();
    for (int column = 0; column < rows.columns().size(); column++) {
      Node term = rows.get(column);
      cells.add(term == null ? "" : TermSyntax.brief(term, prefixes));
    }
    return cells;
  }

  private void line(List<String> cells, int[] widths) {
    StringBuilder line = new StringBuilder();
    for (int i = 0; i < widths.length; i++) {
      String cell = cuts() ? TerminalWidth.cut(cells.get(i), widths[i]) : cells.get(i);
      line.append(cell).append(" ".repeat(GAP + Math.max(0, widths[i] - TerminalWidth.of(cell))));
    }
    out.write(line.toString().stripTrailing() + "\n");
  }

  @Override
  public void write(boolean answer) {
    out.write(answer + "\n");
  }
}
