package dev.quadlog.cli.format;

import dev.quadlog.datalog.Rows;
import java.io.IOException;
import java.io.Writer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.apache.jena.graph.Node;
import org.apache.jena.riot.system.PrefixMap;
import org.apache.jena.riot.system.PrefixMapFactory;

/** A table for people. Its first rows set the widths, and no cell is ever cut. */
final class TableWriter implements ResultWriter {
  private static final int MEASURED_ROWS = 1000;

  /** A longer cell pushes the rest of its row aside, and widens no other row. */
  private static final int MAX_WIDTH = 80;

  private final Writer out;
  private final PrefixMap prefixes;

  TableWriter(Writer out, Map<String, String> prefixes) {
    this.out = out;
    this.prefixes = PrefixMapFactory.create(prefixes);
  }

  @Override
  public void write(Rows rows) throws IOException {
    List<List<String>> first = new ArrayList<>(List.of(rows.columns()));
    while (first.size() <= MEASURED_ROWS && rows.next()) {
      first.add(cells(rows));
    }
    int[] widths = new int[rows.columns().size()];
    for (List<String> cells : first) {
      Arrays.setAll(
          widths, i -> Math.max(widths[i], Math.min(MAX_WIDTH, TerminalWidth.of(cells.get(i)))));
    }
    long count = first.size() - 1L;
    first.add(1, Arrays.stream(widths).mapToObj("-"::repeat).toList());
    for (List<String> cells : first) {
      line(cells, widths);
    }
    for (; count >= MEASURED_ROWS && rows.next(); count++) {
      line(cells(rows), widths);
    }
    out.write(String.format(Locale.ROOT, "(%,d %s)\n", count, count == 1 ? "row" : "rows"));
  }

  private List<String> cells(Rows rows) {
    List<String> cells = new ArrayList<>();
    for (int column = 0; column < rows.columns().size(); column++) {
      Node term = rows.get(column);
      cells.add(term == null ? "" : TermSyntax.brief(term, prefixes));
    }
    return cells;
  }

  private void line(List<String> cells, int[] widths) throws IOException {
    StringBuilder line = new StringBuilder();
    for (int i = 0; i < widths.length; i++) {
      line.append(cells.get(i))
          .append(" ".repeat(2 + Math.max(0, widths[i] - TerminalWidth.of(cells.get(i)))));
    }
    out.write(line.toString().stripTrailing() + "\n");
  }

  @Override
  public void write(boolean answer) throws IOException {
    out.write(answer + "\n");
  }
}
