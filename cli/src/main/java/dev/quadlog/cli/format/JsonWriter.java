package dev.quadlog.cli.format;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.quadlog.datalog.Rows;
import java.util.List;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.Triple;

/** SPARQL's JSON results, with a solution on each line. */
final class JsonWriter implements ResultWriter {
  private static final Notation TERMS =
      new Notation(
          new Notation.Marks("{\"type\":\"uri\",\"value\":\"", "\"}", "\"\\"),
          new Notation.Marks("{\"type\":\"literal\",\"value\":\"", "\"}", "\"\\"),
          JsonWriter::term);

  private final ByteSink out;

  JsonWriter(ByteSink out) {
    this.out = out;
  }

  @Override
  public void write(Rows rows) {
    List<String> names = rows.columns().stream().map(TermSyntax::quote).toList();
    byte[][] keys = names.stream().map(name -> (name + ":").getBytes(UTF_8)).toArray(byte[][]::new);
    out.write("{\"head\":{\"vars\":[" + String.join(",", names) + "]},\"results\":{\"bindings\":[");
    Cells cells = new Cells(rows, TERMS);
    for (boolean first = true; rows.next(); first = false) {
      if (!first) {
        out.write(',');
      }
      out.write('\n');
      out.write('{');
      boolean empty = true;
      for (int column = 0; column < keys.length; column++) {
        byte[] term = cells.get(column);
        if (term.length > 0) {
          if (!empty) {
            out.write(',');
          }
          out.write(keys[column]);
          out.write(term);
          empty = false;
        }
      }
      out.write('}');
    }
    out.write("\n]}}\n");
  }

  private static String term(Node term) {
    if (term.isTripleTerm()) {
      Triple parts = term.getTriple();
      return "{\"type\":\"triple\",\"value\":{\"subject\":%s,\"predicate\":%s,\"object\":%s}}"
          .formatted(term(parts.getSubject()), term(parts.getPredicate()), term(parts.getObject()));
    } else if (term.isURI()) {
      return "{\"type\":\"uri\"" + member("value", term.getURI()) + "}";
    } else if (term.isBlank()) {
      return "{\"type\":\"bnode\"" + member("value", term.getBlankNodeLabel()) + "}";
    }
    return "{\"type\":\"literal\""
        + member("value", term.getLiteralLexicalForm())
        + TermSyntax.qualifiers(term, "datatype", "xml:lang", "its:dir", JsonWriter::member)
        + "}";
  }

  static String member(String name, String value) {
    return ",\"" + name + "\":" + TermSyntax.quote(value);
  }

  @Override
  public void write(boolean answer) {
    out.write("{\"head\":{},\"boolean\":" + answer + "}\n");
  }
}
