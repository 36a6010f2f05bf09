package dev.quadlog.sparql.translate;

import dev.quadlog.datalog.ast.Constant;
import dev.quadlog.datalog.ast.Output;
import dev.quadlog.datalog.ast.Program;
import java.util.List;
import org.apache.jena.query.Query;
import org.apache.jena.sparql.algebra.Algebra;
import org.apache.jena.sparql.algebra.Op;

/** Translates a query into a program with one output. */
public final class Translator {
  private Translator() {}

  /**
   * The output of a SELECT has its solutions. That of an ASK has no columns, and a row if the
   * answer is yes.
   */
  public static Program translate(Query query) {
    if (query.hasDatasetDescription()) {
      throw ProgramBuilder.unsupported(query.getGraphURIs().isEmpty() ? "FROM NAMED" : "FROM");
    }
    if (!query.isSelectType() && !query.isAskType()) {
      throw ProgramBuilder.unsupported(query.queryType().name());
    }
    ProgramBuilder program = new ProgramBuilder();
    Patterns patterns = new Patterns(program, query.getBaseURI());
    Op op = Algebra.compile(query);
    Scope scope = new Scope(Constant.DEFAULT_GRAPH, query.isSelectType());
    Solutions answer;
    List<String> columns = List.of();
    if (query.isSelectType()) {
      answer = patterns.select(Selection.of(op).withProjection(query.getProjectVars()), scope);
      columns = query.getResultVars();
    } else {
      Body body = program.body().read(patterns.translate(op, scope));
      answer = program.add(program.declare("ask", List.of(), List.of(), false), body);
    }
    return program.build(
        new Output(answer.predicate(), columns), query.getPrefixMapping().getNsPrefixMap());
  }
}
