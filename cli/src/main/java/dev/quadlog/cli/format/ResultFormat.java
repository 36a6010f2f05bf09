package dev.quadlog.cli.format;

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

  public static ResultFormat standard(boolean terminal) {
    return terminal ? TABLE : TSV;
  }

  /** Formats for people shorten IRIs with the {@code prefixes}. */
  public ResultWriter writer(Writer out, Map<String, String> prefixes) {
    return switch (this) {
      case TABLE -> new TableWriter(out, prefixes);
      case TSV -> new TsvWriter(out);
      case CSV -> new CsvWriter(out);
      case JSON -> new DocumentWriter(out, ResultSetLang.RS_JSON);
      case XML -> new DocumentWriter(out, ResultSetLang.RS_XML);
      case TTL -> new GraphWriter(out, true, prefixes);
      case NT -> new GraphWriter(out, false, prefixes);
    };
  }
}
