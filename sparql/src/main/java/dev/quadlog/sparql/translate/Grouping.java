package dev.quadlog.sparql.translate;

import dev.quadlog.datalog.ast.Aggregation;
import dev.quadlog.datalog.ast.Call;
import dev.quadlog.datalog.ast.Constant;
import dev.quadlog.datalog.ast.Equality;
import dev.quadlog.datalog.ast.Expression;
import dev.quadlog.datalog.ast.Term;
import dev.quadlog.datalog.ast.Variable;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.apache.jena.sparql.algebra.op.OpGroup;
import org.apache.jena.sparql.core.Var;
import org.apache.jena.sparql.expr.Expr;
import org.apache.jena.sparql.expr.ExprAggregator;
import org.apache.jena.sparql.expr.aggregate.AggGroupConcat;
import org.apache.jena.sparql.expr.aggregate.AggGroupConcatDistinct;
import org.apache.jena.sparql.expr.aggregate.Aggregator;

/** GROUP BY and aggregates. */
final class Grouping {
  private final ProgramBuilder program;
  private final Expressions expressions;

  Grouping(ProgramBuilder program, Expressions expressions) {
    this.program = program;
    this.expressions = expressions;
  }

  /**
   * One solution for each group. Without GROUP BY, no solutions make one group too.
   *
   * <pre>
   * group(K, N) :- in(X, Y), K = coalesce(key(X), #unbound), N = count(Y).
   *
   * total(N) :- group(N).
   * total(0) :- not group(_).
   * </pre>
   */
  Solutions group(OpGroup op, Solutions in, Scope scope) {
    Body body = program.body().read(in);
    Map<Variable, Term> columns = new LinkedHashMap<>();
    List<Variable> certain = new ArrayList<>(scope.variables());
    scope.variables().forEach(graph -> columns.put(graph, graph));
    for (Var key : op.getGroupVars().getVars()) {
      Variable variable = program.variable(key);
      Expr expr = op.getGroupVars().getExpr(key);
      Term value = expr == null ? in.valueOf(variable) : program.fresh(variable.name());
      if (expr != null) {
        body.and(new Equality(value, Call.orUnbound(expressions.over(expr, in))));
      } else if (in.certain().contains(variable)) {
        certain.add(variable);
      }
      columns.put(variable, value);
    }
    Map<Variable, Term> overNothing = new HashMap<>();
    for (ExprAggregator aggregate : op.getAggregators()) {
      Aggregation aggregation = aggregation(aggregate, in);
      body.and(aggregation);
      columns.put(aggregation.result(), aggregation.result());
      overNothing.put(aggregation.result(), valueOverNothing(aggregation.kind()));
    }
    Solutions group = program.declare("group", columns.keySet(), certain, false);
    program.add(group, v -> columns.getOrDefault(v, v), body);
    if (!op.getGroupVars().isEmpty()) {
      return group;
    }
    Solutions total =
        program.add(
            program.declare("total", columns.keySet(), certain, false), program.body().read(group));
    Body none = program.body().within(scope).lacks(group, scope.variables());
    return program.add(total, v -> overNothing.getOrDefault(v, v), none);
  }

  /** All that a grouping evaluates on each solution. */
  static List<Expr> expressions(OpGroup op) {
    List<Expr> all = new ArrayList<>(op.getGroupVars().getExprs().values());
    op.getAggregators().stream()
        .map(a -> a.getAggregator().getExprList())
        .filter(Objects::nonNull)
        .forEach(arguments -> all.addAll(arguments.getList()));
    return all;
  }

  private Aggregation aggregation(ExprAggregator aggregate, Solutions in) {
    Aggregator aggregator = aggregate.getAggregator();
    Aggregation.Kind kind =
        Aggregation.Kind.named(aggregator.getName())
            .orElseThrow(() -> ProgramBuilder.unsupported("the aggregate " + aggregator));
    // Jena has a class for each aggregate with DISTINCT, and no other way to tell.
    boolean distinct = aggregator.getClass().getSimpleName().endsWith("Distinct");
    Expression argument;
    if (aggregator.getExprList() != null && !aggregator.getExprList().isEmpty()) {
      argument = expressions.over(aggregator.getExprList().get(0), in);
    } else {
      List<Expression> row =
          List.copyOf(in.variables().stream().filter(program::isVisible).toList());
      argument = distinct ? new Call(program.skolem(), row) : Constant.TRUE;
    }
    String separator =
        aggregator instanceof AggGroupConcat plain
            ? plain.getSeparator()
            : aggregator instanceof AggGroupConcatDistinct once ? once.getSeparator() : null;
    return new Aggregation(
        program.variable(aggregate.getVar()),
        kind,
        distinct,
        argument,
        Objects.toString(separator, " "));
  }

  private static Term valueOverNothing(Aggregation.Kind kind) {
    return switch (kind) {
      case COUNT, SUM, AVG, MCOUNT, MSUM -> Constant.integer(0);
      case MIN, MAX, SAMPLE, MMIN, MMAX -> Constant.UNBOUND;
      case GROUP_CONCAT -> Constant.string("");
    };
  }
}
