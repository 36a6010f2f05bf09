package dev.quadlog.sparql.translate;

import dev.quadlog.datalog.ast.Call;
import dev.quadlog.datalog.ast.Constant;
import dev.quadlog.datalog.ast.Equality;
import dev.quadlog.datalog.ast.Expression;
import dev.quadlog.datalog.ast.Term;
import dev.quadlog.datalog.ast.Variable;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.Triple;
import org.apache.jena.sparql.algebra.Op;
import org.apache.jena.sparql.algebra.op.OpBGP;
import org.apache.jena.sparql.algebra.op.OpPath;
import org.apache.jena.sparql.algebra.op.OpSequence;
import org.apache.jena.sparql.algebra.op.OpTable;
import org.apache.jena.sparql.core.TriplePath;
import org.apache.jena.sparql.core.Var;
import org.apache.jena.sparql.engine.binding.Binding;

/** The patterns that contain no other: triples and paths, and VALUES. */
final class Leaves {
  private static final List<String> PARTS = List.of("subject", "predicate", "object");

  private final ProgramBuilder program;
  private final Paths paths;

  Leaves(ProgramBuilder program) {
    this.program = program;
    paths = new Paths(program);
  }

  /**
   * Triple patterns and paths.
   *
   * <pre>
   * bgp(X, Y, Z) :- triple(X, :p, Y), path(Y, Z).
   * </pre>
   */
  Solutions basic(OpSequence parts, Scope scope) {
    Body body = program.body();
    for (Op part : parts.getElements()) {
      if (part instanceof OpPath op) {
        TriplePath path = op.getTriplePath();
        paths.match(
            body,
            term(path.getSubject(), body),
            path.getPath(),
            term(path.getObject(), body),
            scope);
        continue;
      }
      for (Triple triple : ((OpBGP) part).getPattern()) {
        body.match(
            scope.triple(
                term(triple.getSubject(), body),
                term(triple.getPredicate(), body),
                term(triple.getObject(), body)));
      }
    }
    List<Variable> variables =
        Solutions.union(
            Mentions.of(parts).stream().map(program::variable).toList(), scope.variables());
    Solutions bgp = program.declare("bgp", variables, variables, scope.bag());
    return program.add(bgp, body.literals().isEmpty() ? body.within(scope) : body);
  }

  /**
   * A triple term is tied to its parts both ways, so the plan may start from either.
   *
   * <pre>
   * T = tripleterm(S, :p, O), S = subject(T), :p = predicate(T), O = object(T)
   * </pre>
   */
  private Term term(Node node, Body body) {
    if (!node.isTripleTerm()) {
      return program.term(node);
    }
    Variable whole = program.fresh("Triple");
    List<Expression> parts = new ArrayList<>();
    for (Node inner : ProgramBuilder.parts(node.getTriple())) {
      Term part = term(inner, body);
      body.and(new Equality(part, Call.of(PARTS.get(parts.size()), whole)));
      parts.add(part);
    }
    body.and(new Equality(whole, new Call("tripleterm", parts)));
    return whole;
  }

  /** VALUES, with a fact for each row, and the empty pattern, which has one row. */
  Solutions values(OpTable op, Scope scope) {
    List<Var> names = op.getTable().getVars();
    List<Binding> rows = new ArrayList<>();
    op.getTable().rows().forEachRemaining(rows::add);
    List<Variable> variables = names.stream().map(program::variable).distinct().toList();
    List<Variable> certain =
        names.stream()
            .filter(name -> rows.stream().allMatch(row -> row.contains(name)))
            .map(program::variable)
            .toList();
    Solutions values = program.declare("values", variables, certain, scope.bag());
    for (Binding row : rows) {
      Body body = program.body();
      Map<Variable, Term> cells = new HashMap<>();
      row.forEach(
          (name, node) -> cells.put(program.variable(name), body.hold(program.value(node))));
      program.add(values, variable -> cells.getOrDefault(variable, Constant.UNBOUND), body);
    }
    if (scope.variables().isEmpty()) {
      return values;
    }
    Solutions each =
        program.declare(
            "values",
            Solutions.union(variables, scope.variables()),
            Solutions.union(certain, scope.variables()),
            scope.bag());
    return program.add(each, program.body().read(values).within(scope));
  }
}
