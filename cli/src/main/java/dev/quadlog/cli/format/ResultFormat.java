package dev.quadlog.cli.format;

import dev.quadlog.datalog.Rows;
import dev.quadlog.sparql.PreparedQuery;
import java.util.Map;
import org.apache.jena.vocabulary.RDF;

/** The formats of an answer. */
public enum ResultFormat {
  TABLE,
  TSV,
  CSV,
  JSON,
  XML,
  TTL,
  NT,
  JSONLD,
  RDF;

  public static ResultFormat standard(boolean terminal, PreparedQuery.Form form) {
    return terminal ? TABLE : form == PreparedQuery.Form.GRAPH ? NT : TSV;
  }

  /** Writes the answer to a query. */
  public void write(PreparedQuery query, Rows rows, ByteSink out) {
    write(query.form(), rows, out, query.program().prefixes(), Integer.MAX_VALUE);
  }

  /**
   * Formats for people shorten IRIs with the {@code prefixes}, and a table fits the {@code width}.
   */
  public void write(
      PreparedQuery.Form form, Rows rows, ByteSink out, Map<String, String> prefixes, int width) {
    ResultWriter writer = writer(out, prefixes, width);
    switch (form) {
      case SELECT -> writer.write(rows);
      case ASK -> writer.write(rows.next());
      case GRAPH -> writer.writeTriples(rows);
    }
    out.finish();
  }

  private ResultWriter writer(ByteSink out, Map<String, String> prefixes, int width) {
    return switch (this) {
      case TABLE -> new TableWriter(out, prefixes, width);
      case TSV -> new TsvWriter(out);
      case CSV -> new CsvWriter(out);
      case JSON -> new JsonWriter(out);
      case XML -> new XmlWriter(out);
      case TTL -> new TurtleWriter(out, prefixes);
      case NT -> new TriplesWriter(out);
      case JSONLD -> new JsonLdWriter(out);
      case RDF -> new RdfXmlWriter(out);
    };
  }
}
