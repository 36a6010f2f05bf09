package dev.quadlog.cli.format;

import static java.util.stream.Collectors.joining;

import dev.quadlog.datalog.Rows;
import java.io.IOException;
import java.io.Writer;
import java.util.Arrays;
import java.util.Objects;
import org.apache.jena.graph.Node;
import org.apache.jena.riot.system.PrefixMapFactory;
import org.jspecify.annotations.Nullable;

/** SPARQL 1.1 TSV. A term that repeats in its column is formatted once. */
final class TsvWriter implements ResultWriter {
  private static final int CHUNK = 1 << 15;

  private final Writer out;

  TsvWriter(Writer out) {
    this.out = out;
  }

  @Override
  public void write(Rows rows) throws IOException {
    StringBuilder text =
        new StringBuilder(
            rows.columns().stream().map(name -> "?" + name).collect(joining("\t", "", "\n")));
    @Nullable Node[] last = new Node[rows.columns().size()];
    String[] cells = new String[last.length];
    Arrays.fill(cells, "");
    while (rows.next()) {
      for (int column = 0; column < cells.length; column++) {
        Node term = rows.get(column);
        if (!Objects.equals(term, last[column])) {
          last[column] = term;
          cells[column] = term == null ? "" : cell(term);
        }
        text.append(column == 0 ? "" : "\t").append(cells[column]);
      }
      if (text.append('\n').length() > CHUNK) {
        out.append(text);
        text.setLength(0);
      }
    }
    out.append(text);
  }

  private static String cell(Node term) {
    return TermSyntax.brief(term, PrefixMapFactory.emptyPrefixMap());
  }

  @Override
  public void write(boolean answer) throws IOException {
    out.write(answer + "\n");
  }
}
