package dev.quadlog.sparql.translate;

import dev.quadlog.datalog.ast.Call;
import dev.quadlog.datalog.ast.Condition;
import dev.quadlog.datalog.ast.Constant;
import dev.quadlog.datalog.ast.Variable;
import java.util.List;
import org.apache.jena.graph.Node;
import org.apache.jena.query.Query;
import org.apache.jena.sparql.core.Var;
import org.apache.jena.vocabulary.RDF;
import org.jspecify.annotations.Nullable;

/**
 * DESCRIBE, as the concise bounded description of each resource in the default graph: its triples,
 * and the descriptions of their blank objects and of their reifications.
 *
 * <pre>
 * resource(X)       :- in(X).
 * describe(S, P, O) :- resource(S), triple(S, P, O).
 * resource(O)       :- describe(_, _, O), isblank(O), dom(O).
 * resource(R)       :- describe(S, P, O), rdf:subject(R, S), rdf:predicate(R, P), rdf:object(R, O).
 * </pre>
 */
final class Description {
  private Description() {}

  static Solutions of(Query query, @Nullable Solutions in, Scope scope, ProgramBuilder program) {
    Solutions describe = Templates.declare("describe", 3, program);
    Variable subject = describe.variables().get(0);
    Variable predicate = describe.variables().get(1);
    Variable object = describe.variables().get(2);
    Solutions resource = program.declare("resource", List.of(subject), List.of(), false);
    for (Node iri : query.getResultURIs()) {
      program.add(resource, unused -> program.term(iri), program.body());
    }
    for (Var name : query.getProjectVars()) {
      if (in != null) {
        program.add(
            resource, unused -> in.valueOf(program.variable(name)), program.body().read(in));
      }
    }
    program.add(
        describe, program.body().read(resource).and(scope.triple(subject, predicate, object)));
    program.add(
        resource,
        unused -> object,
        program
            .body()
            .read(describe)
            .and(new Condition(Call.of("&&", Call.of("isblank", object), Call.of("dom", object)))));
    Variable reification = program.fresh("Statement");
    program.add(
        resource,
        unused -> reification,
        program
            .body()
            .read(describe)
            .and(scope.triple(reification, new Constant(RDF.Nodes.subject), subject))
            .and(scope.triple(reification, new Constant(RDF.Nodes.predicate), predicate))
            .and(scope.triple(reification, new Constant(RDF.Nodes.object), object)));
    return describe;
  }
}
