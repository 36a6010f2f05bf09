package dev.quadlog.cli.format;

import dev.quadlog.datalog.Rows;
import java.io.IOException;
import java.io.Writer;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.text.StringEscapeUtils;
import org.apache.jena.graph.Node;

/** SPARQL 1.1 CSV, which has each term's text and nothing of its kind. */
public final class CsvWriter implements ResultWriter {
  private static final Notation.Marks BARE = new Notation.Marks("", "", "\",");
  private static final Notation TERMS = new Notation(BARE, BARE, term -> quote(text(term)));

  private final ByteSink out;

  CsvWriter(ByteSink out) {
    this.out = out;
  }

  /** Writes the current row, without an end of line. */
  public static void writeRow(Rows rows, CSVFormat format, Writer out) throws IOException {
    for (int column = 0; column < rows.columns().size(); column++) {
      Node term = rows.get(column);
      format.print(term == null ? null : text(term), out, column == 0);
    }
  }

  private static String text(Node term) {
    if (term.isLiteral()) {
      return term.getLiteralLexicalForm();
    }
    return term.isURI() ? term.getURI() : TermSyntax.full(term);
  }

  /** An empty string has quotes, and so differs from an unbound variable. */
  private static String quote(String text) {
    return text.isEmpty() ? "\"\"" : StringEscapeUtils.escapeCsv(text);
  }

  @Override
  public void write(Rows rows) {
    out.write(String.join(",", rows.columns()) + "\r\n");
    Cells cells = new Cells(rows, TERMS);
    int width = rows.columns().size();
    while (rows.next()) {
      for (int column = 0; column < width; column++) {
        if (column > 0) {
          out.write(',');
        }
        out.write(cells.get(column));
      }
      out.write('\r');
      out.write('\n');
    }
  }

  @Override
  public void write(boolean answer) {
    out.write(answer + "\r\n");
  }
}
