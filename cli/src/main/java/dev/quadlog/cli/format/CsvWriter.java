package dev.quadlog.cli.format;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.quadlog.datalog.Rows;
import java.util.function.Predicate;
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

  /**
   * Writes the rows that are {@code wanted} in another dialect of CSV, with a line feed after each.
   */
  public static void write(Rows rows, Predicate<Rows> wanted, CSVFormat format, ByteSink out) {
    Cells first = new Cells(rows, notation(format, true));
    Cells others = new Cells(rows, notation(format, false));
    byte[] delimiter = format.getDelimiterString().getBytes(UTF_8);
    int width = rows.columns().size();
    while (rows.next()) {
      if (wanted.test(rows)) {
        for (int column = 0; column < width; column++) {
          if (column > 0) {
            out.write(delimiter);
          }
          out.write((column == 0 ? first : others).get(column));
        }
        out.write('\n');
      }
    }
    out.finish();
  }

  /** An empty string has quotes in the first column only, where it could be an empty line. */
  private static Notation notation(CSVFormat format, boolean first) {
    String delimiter = new String(format.getDelimiterString().getBytes(UTF_8), ISO_8859_1);
    Notation.Marks bare = new Notation.Marks("", "", " !\"#" + delimiter);
    return new Notation(
        bare, bare, term -> first || !text(term).isEmpty() ? format.format(text(term)) : "");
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
