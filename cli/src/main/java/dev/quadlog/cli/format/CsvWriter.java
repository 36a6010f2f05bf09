package dev.quadlog.cli.format;

import dev.quadlog.datalog.Rows;
import java.io.IOException;
import java.io.Writer;
import org.apache.commons.csv.CSVFormat;
import org.apache.jena.graph.Node;

/** SPARQL 1.1 CSV, which has each term's text and nothing of its kind. */
public final class CsvWriter implements ResultWriter {
  private final Writer out;

  CsvWriter(Writer out) {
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

  @Override
  public void write(Rows rows) throws IOException {
    CSVFormat.RFC4180.printRecord(out, rows.columns().toArray());
    while (rows.next()) {
      writeRow(rows, CSVFormat.RFC4180, out);
      out.write("\r\n");
    }
  }

  @Override
  public void write(boolean answer) throws IOException {
    out.write(answer + "\r\n");
  }
}
