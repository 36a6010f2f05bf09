package dev.quadlog.cli.format;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import dev.quadlog.common.QuadlogException;
import dev.quadlog.datalog.Rows;
import java.util.List;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.Triple;

/** SPARQL's XML results, with a solution on each line. */
final class XmlWriter implements ResultWriter {
  static final String PROLOG = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n";
  static final String DIRECTIONS =
      " xmlns:its=\"http://www.w3.org/2005/11/its\" its:version=\"2.0\"";

  private static final String START =
      PROLOG + "<sparql xmlns=\"http://www.w3.org/2005/sparql-results#\">\n";
  private static final Notation TERMS =
      new Notation(
          new Notation.Marks("<uri>", "</uri>", "<>&"),
          new Notation.Marks("<literal>", "</literal>", "<>&"),
          XmlWriter::term);
  private static final byte[] START_ROW = "<result>".getBytes(UTF_8);
  private static final byte[] END_CELL = "</binding>".getBytes(UTF_8);
  private static final byte[] END_ROW = "</result>\n".getBytes(UTF_8);

  private final ByteSink out;

  XmlWriter(ByteSink out) {
    this.out = out;
  }

  @Override
  public void write(Rows rows) {
    List<String> names = rows.columns().stream().map(name -> attribute("name", name)).toList();
    byte[][] tags =
        names.stream()
            .map(name -> ("<binding" + name + ">").getBytes(UTF_8))
            .toArray(byte[][]::new);
    out.write(
        START
            + names.stream()
                .map(name -> "<variable" + name + "/>")
                .collect(joining("", "<head>", "</head>\n<results>\n")));
    Cells cells = new Cells(rows, TERMS);
    while (rows.next()) {
      out.write(START_ROW);
      for (int column = 0; column < tags.length; column++) {
        byte[] term = cells.get(column);
        if (term.length > 0) {
          out.write(tags[column]);
          out.write(term);
          out.write(END_CELL);
        }
      }
      out.write(END_ROW);
    }
    out.write("</results>\n</sparql>\n");
  }

  private static String term(Node term) {
    if (term.isTripleTerm()) {
      Triple parts = term.getTriple();
      return "<triple><subject>%s</subject><predicate>%s</predicate><object>%s</object></triple>"
          .formatted(term(parts.getSubject()), term(parts.getPredicate()), term(parts.getObject()));
    } else if (term.isURI()) {
      return "<uri>" + escape(term.getURI()) + "</uri>";
    } else if (term.isBlank()) {
      return "<bnode>" + escape(term.getBlankNodeLabel()) + "</bnode>";
    }
    return "<literal"
        + (term.getLiteralBaseDirection() == null ? "" : DIRECTIONS)
        + TermSyntax.qualifiers(term, "datatype", "xml:lang", "its:dir", XmlWriter::attribute)
        + ">"
        + escape(term.getLiteralLexicalForm())
        + "</literal>";
  }

  static String attribute(String name, String value) {
    return " " + name + "=\"" + escape(value) + "\"";
  }

  static String escape(String text) {
    StringBuilder escaped = new StringBuilder(text.length());
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      if ((c < ' ' && c != '\t' && c != '\n' && c != '\r') || c >= 0xFFFE) {
        throw new QuadlogException(
            "a value has the character U+%04X, which XML cannot hold; use another format"
                .formatted((int) c));
      }
      switch (c) {
        case '<' -> escaped.append("&lt;");
        case '>' -> escaped.append("&gt;");
        case '&' -> escaped.append("&amp;");
        case '"' -> escaped.append("&quot;");
        default -> {
          if (Character.isISOControl(c)) {
            escaped.append("&#").append((int) c).append(';');
          } else {
            escaped.append(c);
          }
        }
      }
    }
    return escaped.toString();
  }

  @Override
  public void write(boolean answer) {
    out.write(START + "<head/>\n<boolean>" + answer + "</boolean>\n</sparql>\n");
  }
}
