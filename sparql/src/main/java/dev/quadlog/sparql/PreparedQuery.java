package dev.quadlog.sparql;

import dev.quadlog.common.SourceText;
import dev.quadlog.datalog.ast.Program;
import dev.quadlog.datalog.syntax.Printer;
import dev.quadlog.sparql.translate.Translator;
import org.apache.jena.query.Query;

/** A query that was parsed and translated, and can run on any store. */
public record PreparedQuery(Form form, Program program) {
  /** What kind of answer a query has. */
  public enum Form {
    SELECT,
    ASK
  }

  /** The program in the rule language. */
  public String programText() {
    return Printer.print(program);
  }

  public static PreparedQuery of(SourceText text) {
    Query query = QueryParser.parse(text);
    return new PreparedQuery(
        query.isAskType() ? Form.ASK : Form.SELECT, Translator.translate(query));
  }
}
