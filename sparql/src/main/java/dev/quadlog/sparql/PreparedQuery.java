package dev.quadlog.sparql;

import dev.quadlog.common.SourceText;
import dev.quadlog.datalog.ast.Program;
import dev.quadlog.datalog.syntax.Printer;
import dev.quadlog.sparql.translate.Arguments;
import dev.quadlog.sparql.translate.Translation;
import dev.quadlog.sparql.translate.Translator;
import java.util.List;
import java.util.Map;
import org.apache.jena.query.Query;

/** A query that was parsed and translated, and can run on any store. */
public record PreparedQuery(Form form, Program program, List<String> warnings) {
  /** What kind of answer a query has. */
  public enum Form {
    /** A row for each solution. */
    SELECT,
    /** A row without columns if the answer is yes. */
    ASK,
    /** A row for each triple. */
    GRAPH
  }

  public static PreparedQuery of(SourceText text) {
    return of(text, false);
  }

  /** With {@code unionDefaultGraph}, the default graph has the triples of all graphs. */
  public static PreparedQuery of(SourceText text, boolean unionDefaultGraph) {
    return of(text, unionDefaultGraph, Map.of());
  }

  /** The {@code prefixes} need no declaration. */
  public static PreparedQuery of(
      SourceText text, boolean unionDefaultGraph, Map<String, String> prefixes) {
    return of(
        SparqlParser.query(text, prefixes),
        Arguments.NONE.withUnionDefaultGraph(unionDefaultGraph));
  }

  public static PreparedQuery of(Query query, Arguments arguments) {
    Translation translation = Translator.translate(query, arguments);
    Form form = query.isSelectType() ? Form.SELECT : query.isAskType() ? Form.ASK : Form.GRAPH;
    return new PreparedQuery(form, translation.program(), translation.warnings());
  }

  /** The program in the rule language. */
  public String programText() {
    return Printer.print(program);
  }
}
