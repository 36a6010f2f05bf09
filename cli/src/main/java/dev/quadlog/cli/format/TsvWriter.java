package dev.quadlog.cli.format;

import static java.util.stream.Collectors.joining;

import dev.quadlog.datalog.Rows;
import org.apache.jena.riot.system.PrefixMapFactory;

/** SPARQL 1.1 TSV. */
final class TsvWriter implements ResultWriter {
  private static final Notation TERMS =
      Notation.likeTurtle(term -> TermSyntax.brief(term, PrefixMapFactory.emptyPrefixMap()));

  private final ByteSink out;

  TsvWriter(ByteSink out) {
    this.out = out;
  }

  @Override
  public void write(Rows rows) {
    out.write(rows.columns().stream().map(name -> "?" + name).collect(joining("\t", "", "\n")));
    Cells cells = new Cells(rows, TERMS);
    int width = rows.columns().size();
    while (rows.next()) {
      for (int column = 0; column < width; column++) {
        if (column > 0) {
          out.write('\t');
        }
        out.write(cells.get(column));
      }
      out.write('\n');
    }
  }

  @Override
  public void write(boolean answer) {
    out.write(answer + "\n");
  }
}
