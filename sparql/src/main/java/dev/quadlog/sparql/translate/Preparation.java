package dev.quadlog.sparql.translate;

import static java.util.Objects.requireNonNull;

import dev.quadlog.datalog.ast.Call;
import dev.quadlog.datalog.ast.Equality;
import dev.quadlog.datalog.ast.PredicateName;
import dev.quadlog.datalog.ast.Variable;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import org.apache.jena.sparql.algebra.Op;
import org.apache.jena.sparql.algebra.op.OpFilter;
import org.apache.jena.sparql.expr.Expr;
import org.apache.jena.sparql.expr.ExprFunctionOp;

/** Gives solutions the columns that some expressions need. */
final class Preparation {
  private final ProgramBuilder program;
  private final Expressions expressions;
  private final Joins joins;
  private final BiFunction<Op, Scope, Solutions> patterns;

  /** For predicates that have one, the column that tells their solutions apart. */
  private final Map<PredicateName, Variable> identities = new HashMap<>();

  Preparation(
      ProgramBuilder program,
      Expressions expressions,
      Joins joins,
      BiFunction<Op, Scope, Solutions> patterns) {
    this.program = program;
    this.expressions = expressions;
    this.joins = joins;
    this.patterns = patterns;
  }

  /** The scope for what the expressions read. Duplicates count if each gets a value of its own. */
  static Scope below(List<Expr> exprs, Scope scope) {
    return scope.withBag(
        scope.bag()
            || Expressions.needingColumns(exprs).stream().anyMatch(Expressions::isUnstable));
  }

  /** The same solutions, which were translated in the scope {@link #below}, with more columns. */
  Solutions prepare(List<Expr> exprs, Solutions solutions, Scope scope) {
    Solutions in = solutions;
    for (Expr part : Expressions.needingColumns(exprs)) {
      Solutions before = in;
      if (part instanceof ExprFunctionOp exists) {
        Variable flag = program.fresh("Found");
        expressions.provide(part, flag);
        in = inherit(exists(exists.getGraphPattern(), in, flag, below(exprs, scope)), before);
      } else {
        in = identify(in, below(exprs, scope));
        expressions.provide(part, requireNonNull(identities.get(in.predicate())));
      }
    }
    return in;
  }

  /** Notes that {@code result} has one solution for each of {@code source}, and all its columns. */
  Solutions inherit(Solutions result, Solutions source) {
    Variable identity = identities.get(source.predicate());
    if (identity != null) {
      identities.put(result.predicate(), identity);
    }
    return result;
  }

  /**
   * Makes the tuple id a column like any other.
   *
   * <pre>
   * row(X, Row) :- in(X, Id), Row = #f(Id).
   * </pre>
   */
  private Solutions identify(Solutions in, Scope scope) {
    if (identities.containsKey(in.predicate())) {
      return in;
    }
    Variable identity = program.fresh("Row");
    Body body = program.body().read(in);
    body.and(new Equality(identity, new Call(program.skolem(), body.provenance())));
    Solutions rows =
        program.declare(
            "row", Solutions.union(in.variables(), List.of(identity)), in.certain(), scope.bag());
    identities.put(rows.predicate(), identity);
    return program.add(rows, body);
  }

  /** Most patterns can be matched on their own. The others are evaluated for each solution. */
  private Solutions exists(Op pattern, Solutions in, Variable flag, Scope scope) {
    List<Expr> filters =
        pattern instanceof OpFilter filter ? filter.getExprs().getList() : List.of();
    Op core = pattern instanceof OpFilter filter ? filter.getSubOp() : pattern;
    if (Correlation.isIndependent(core) && Expressions.needingColumns(filters).isEmpty()) {
      Solutions right = patterns.apply(core, scope.withBag(false).withOuter(null));
      return joins.exists(
          in, right, filters.stream().map(expressions::translate).toList(), flag, scope);
    }
    Correlation outer = Correlation.of(in, mentioned(pattern), scope, program);
    Solutions right = patterns.apply(pattern, scope.withBag(false).withOuter(outer));
    return joins.exists(outer.keyed(), right, List.of(), flag, scope);
  }

  /** All variables that are written anywhere in a pattern. */
  List<Variable> mentioned(Op pattern) {
    return Mentions.of(pattern).stream().map(program::variable).toList();
  }
}
