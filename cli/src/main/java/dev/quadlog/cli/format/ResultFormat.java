package dev.quadlog.cli.format;

import dev.quadlog.common.QuadlogException;
import dev.quadlog.datalog.Rows;
import dev.quadlog.sparql.PreparedQuery;
import java.io.IOException;
import java.io.Writer;
import java.util.Map;
import org.apache.jena.riot.resultset.ResultSetLang;

/** The formats of an answer. */
public enum ResultFormat {
  TABLE,
  TSV,
  CSV,
  JSON,
  XML,
  TTL,
  NT;

  public static ResultFormat standard(boolean terminal, PreparedQuery.Form form) {
    return terminal ? TABLE : form == PreparedQuery.Form.GRAPH ? NT : TSV;
  }

  /** Writes the answer to a query. */
  public void write(PreparedQuery query, Rows rows, Writer out) {
    try {
      write(query.form(), rows, writer(out, query.program().prefixes(), Integer.MAX_VALUE));
    } catch (IOException e) {
      throw QuadlogException.of("cannot write the output", e);
    }
  }

  public static void write(PreparedQuery.Form form, Rows rows, ResultWriter writer)
      throws IOException {
    switch (form) {
      case SELECT -> writer.write(rows);
      case ASK -> writer.write(rows.next());
      case GRAPH -> writer.writeTriples(rows);
    }
  }

  /**
   * Formats for people shorten IRIs with the {@code prefixes}, and a table fits the {@code width}.
   */
  public ResultWriter writer(Writer out, Map<String, String> prefixes, int width) {
    return switch (this) {
      case TABLE -> new TableWriter(out, prefixes, width);
      case TSV -> new TsvWriter(out);
      case CSV -> new CsvWriter(out);
      case JSON -> new DocumentWriter(out, ResultSetLang.RS_JSON);
      case XML -> new DocumentWriter(out, ResultSetLang.RS_XML);
      case TTL -> new GraphWriter(out, true, prefixes);
      case NT -> new GraphWriter(out, false, prefixes);
    };
  }
}
