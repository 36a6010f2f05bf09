package dev.quadlog.sparql.translate;

import dev.quadlog.common.QuadlogException;
import dev.quadlog.datalog.ast.Atom;
import dev.quadlog.datalog.ast.Call;
import dev.quadlog.datalog.ast.Condition;
import dev.quadlog.datalog.ast.Constant;
import dev.quadlog.datalog.ast.Equality;
import dev.quadlog.datalog.ast.Expression;
import dev.quadlog.datalog.ast.Term;
import dev.quadlog.datalog.ast.Variable;
import dev.quadlog.datalog.syntax.Views;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.apache.jena.graph.Triple;
import org.apache.jena.sparql.algebra.Op;
import org.apache.jena.sparql.algebra.Table;
import org.apache.jena.sparql.algebra.op.OpBGP;
import org.apache.jena.sparql.algebra.op.OpExtend;
import org.apache.jena.sparql.algebra.op.OpFilter;
import org.apache.jena.sparql.algebra.op.OpGraph;
import org.apache.jena.sparql.algebra.op.OpGroup;
import org.apache.jena.sparql.algebra.op.OpJoin;
import org.apache.jena.sparql.algebra.op.OpLeftJoin;
import org.apache.jena.sparql.algebra.op.OpMinus;
import org.apache.jena.sparql.algebra.op.OpModifier;
import org.apache.jena.sparql.algebra.op.OpPath;
import org.apache.jena.sparql.algebra.op.OpSequence;
import org.apache.jena.sparql.algebra.op.OpTable;
import org.apache.jena.sparql.algebra.op.OpUnion;
import org.apache.jena.sparql.core.Var;
import org.apache.jena.sparql.expr.Expr;

/** Walks the algebra, and gives each operator its predicate. */
final class Patterns {
  private final ProgramBuilder program;
  private final Expressions expressions;
  private final Paths paths;
  private final Joins joins;
  private final Grouping grouping;

  Patterns(ProgramBuilder program, String base) {
    this.program = program;
    expressions = new Expressions(program, base);
    paths = new Paths(program);
    joins = new Joins(program);
    grouping = new Grouping(program, expressions);
  }

  Solutions select(Selection selection, Scope scope) {
    Solutions in = translate(selection.pattern(), scope.withBag(selection.countsDuplicates(scope)));
    return selection.apply(in, scope, program, expressions);
  }

  Solutions translate(Op op, Scope scope) {
    if (op instanceof OpBGP || op instanceof OpPath) {
      return basic(List.of(op), scope);
    } else if (op instanceof OpSequence sequence) {
      return basic(sequence.getElements(), scope);
    } else if (op instanceof OpJoin join) {
      return joins.join(translate(join.getLeft(), scope), translate(join.getRight(), scope), scope);
    } else if (op instanceof OpLeftJoin join) {
      Solutions left = translate(join.getLeft(), scope);
      List<Expr> filters = join.getExprs() == null ? List.of() : join.getExprs().getList();
      List<Expression> conditions = filters.stream().map(expressions::translate).toList();
      return joins.optional(left, translate(join.getRight(), scope), conditions, scope);
    } else if (op instanceof OpMinus minus) {
      return joins.minus(
          translate(minus.getLeft(), scope),
          translate(minus.getRight(), scope.withBag(false)),
          scope);
    } else if (op instanceof OpUnion) {
      return union(op, scope);
    } else if (op instanceof OpFilter filter) {
      return filter(filter, scope);
    } else if (op instanceof OpGraph graph) {
      return graph(graph, scope);
    } else if (op instanceof OpExtend extend) {
      return extend(extend, scope);
    } else if (op instanceof OpTable table) {
      return values(table.getTable(), scope);
    } else if (op instanceof OpGroup group) {
      return grouping.group(
          group,
          translate(group.getSubOp(), scope.withBag(!group.getAggregators().isEmpty())),
          scope);
    } else if (op instanceof OpModifier) {
      return select(Selection.of(op), scope);
    }
    throw ProgramBuilder.unsupported(op.getName().toUpperCase(Locale.ROOT));
  }

  /**
   * Triple patterns and paths.
   *
   * <pre>
   * bgp(X, Y, Z) :- triple(X, :p, Y), path(Y, Z).
   * </pre>
   */
  private Solutions basic(List<Op> parts, Scope scope) {
    Body body = program.body();
    List<Term> terms = new ArrayList<>();
    for (Op part : parts) {
      if (part instanceof OpPath path) {
        Term start = program.term(path.getTriplePath().getSubject());
        Term end = program.term(path.getTriplePath().getObject());
        paths.match(body, start, path.getTriplePath().getPath(), end, scope);
        terms.addAll(List.of(start, end));
        continue;
      }
      for (Triple triple : ((OpBGP) part).getPattern()) {
        Atom atom =
            scope.triple(
                program.term(triple.getSubject()),
                program.term(triple.getPredicate()),
                program.term(triple.getObject()));
        body.match(atom);
        terms.addAll(atom.arguments());
      }
    }
    List<Variable> variables =
        Solutions.union(terms.stream().flatMap(Term::variables).toList(), scope.variables());
    Solutions bgp = program.declare("bgp", variables, variables, scope.bag());
    return program.add(bgp, terms.isEmpty() ? body.within(scope) : body);
  }

  /**
   * One rule for each branch.
   *
   * <pre>
   * union(X, #unbound) :- left(X).
   * union(X, Y)        :- right(X, Y).
   * </pre>
   */
  private Solutions union(Op op, Scope scope) {
    Deque<Op> parts = new ArrayDeque<>();
    Op rest = op;
    for (; rest instanceof OpUnion union; rest = union.getLeft()) {
      parts.push(union.getRight());
    }
    parts.push(rest);
    List<Solutions> branches = parts.stream().map(part -> translate(part, scope)).toList();
    List<Variable> variables =
        branches.stream().flatMap(b -> b.variables().stream()).distinct().toList();
    List<Variable> certain =
        variables.stream()
            .filter(v -> branches.stream().allMatch(b -> b.certain().contains(v)))
            .toList();
    Solutions union = program.declare("union", variables, certain, scope.bag());
    branches.forEach(branch -> program.add(union, branch::valueOf, program.body().read(branch)));
    return union;
  }

  /**
   * The solutions that pass.
   *
   * <pre>
   * filter(X) :- in(X), condition(X).
   * </pre>
   */
  private Solutions filter(OpFilter op, Scope scope) {
    Solutions in = translate(op.getSubOp(), scope);
    Body body = program.body().read(in);
    op.getExprs().forEach(expr -> body.and(new Condition(expressions.over(expr, in))));
    return program.add(program.declare("filter", in.variables(), in.certain(), scope.bag()), body);
  }

  /**
   * The pattern in a named graph. Inside, the graph has a variable of its own, which the pattern
   * cannot see.
   *
   * <pre>
   * graph(X, G) :- in(X, G), named(G).
   * </pre>
   */
  private Solutions graph(OpGraph op, Scope scope) {
    Term name = program.term(op.getNode());
    Term active = name instanceof Variable ? program.fresh("Graph") : name;
    Solutions in = translate(op.getSubOp(), new Scope(active, scope.bag()));
    Body body = program.body().read(in).within(scope);
    if (name instanceof Constant) {
      body.and(Atom.of(Views.NAMED, name));
    } else if (in.has((Variable) name)) {
      body.and(Condition.of("comp", name, active));
    }
    List<Variable> added = Solutions.union(name.variables().toList(), scope.variables());
    List<Variable> inner = in.variables().stream().filter(v -> !v.equals(active)).toList();
    Solutions graph =
        program.declare(
            "graph",
            Solutions.union(inner, added),
            Solutions.union(in.certain(), added),
            scope.bag());
    return program.add(graph, v -> v.equals(name) ? active : v, body);
  }

  /**
   * BIND, and expressions in SELECT. An error leaves the variable unbound.
   *
   * <pre>
   * bind(X, V) :- in(X), V = coalesce(expression(X), #unbound).
   * </pre>
   */
  private Solutions extend(OpExtend op, Scope scope) {
    Solutions result = translate(op.getSubOp(), scope);
    for (Var target : op.getVarExprList().getVars()) {
      Solutions in = result;
      Variable variable = program.variable(target);
      if (in.has(variable)) {
        throw new QuadlogException(target + " is assigned where it is already in scope");
      }
      Expression value = expressions.over(op.getVarExprList().getExpr(target), in);
      boolean certain =
          value instanceof Variable v
              ? in.certain().contains(v)
              : value instanceof Constant c && !c.isReserved();
      Body body =
          program
              .body()
              .read(in)
              .and(new Equality(variable, value instanceof Term ? value : Call.orUnbound(value)));
      List<Variable> added = List.of(variable);
      result =
          program.declare(
              "bind",
              Solutions.union(in.variables(), added),
              certain ? Solutions.union(in.certain(), added) : in.certain(),
              scope.bag());
      program.add(result, body);
    }
    return result;
  }

  /** VALUES, with a fact for each row, and the empty pattern, which has one row. */
  private Solutions values(Table table, Scope scope) {
    List<Variable> variables = table.getVars().stream().map(program::variable).toList();
    List<Map<Variable, Term>> rows = new ArrayList<>();
    table
        .rows()
        .forEachRemaining(
            binding -> {
              Map<Variable, Term> row = new HashMap<>();
              binding.forEach((name, node) -> row.put(program.variable(name), program.term(node)));
              rows.add(row);
            });
    List<Variable> certain =
        variables.stream().filter(v -> rows.stream().allMatch(row -> row.containsKey(v))).toList();
    Solutions values = program.declare("values", variables, certain, scope.bag());
    rows.forEach(
        row -> program.add(values, v -> row.getOrDefault(v, Constant.UNBOUND), program.body()));
    if (rows.isEmpty()) {
      program.add(values, v -> Constant.UNBOUND, program.body().and(new Condition(Constant.FALSE)));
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
