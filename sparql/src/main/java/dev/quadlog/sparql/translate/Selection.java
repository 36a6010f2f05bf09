package dev.quadlog.sparql.translate;

import dev.quadlog.datalog.ast.Call;
import dev.quadlog.datalog.ast.Equality;
import dev.quadlog.datalog.ast.Expression;
import dev.quadlog.datalog.ast.Modifiers;
import dev.quadlog.datalog.ast.Term;
import dev.quadlog.datalog.ast.Variable;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.jena.query.Query;
import org.apache.jena.query.SortCondition;
import org.apache.jena.sparql.algebra.Op;
import org.apache.jena.sparql.algebra.op.OpDistinct;
import org.apache.jena.sparql.algebra.op.OpDistinctReduced;
import org.apache.jena.sparql.algebra.op.OpOrder;
import org.apache.jena.sparql.algebra.op.OpProject;
import org.apache.jena.sparql.algebra.op.OpSlice;
import org.apache.jena.sparql.core.Var;
import org.jspecify.annotations.Nullable;

/**
 * The solution modifiers of a query or a subquery.
 *
 * @param projection null for {@code *}
 */
record Selection(
    Op pattern,
    List<SortCondition> order,
    @Nullable List<Var> projection,
    boolean distinct,
    long offset,
    long limit) {

  /** Takes the modifiers off the top of an operator. */
  static Selection of(Op op) {
    Op rest = op;
    long offset = 0;
    long limit = Modifiers.NO_LIMIT;
    if (rest instanceof OpSlice slice) {
      offset = Math.max(0, slice.getStart());
      limit = slice.getLength() < 0 ? limit : slice.getLength();
      rest = slice.getSubOp();
    }
    // REDUCED allows duplicates to be dropped, and keeping them is cheaper.
    boolean distinct = rest instanceof OpDistinct;
    rest = rest instanceof OpDistinctReduced once ? once.getSubOp() : rest;
    List<Var> projection = rest instanceof OpProject project ? project.getVars() : null;
    rest = rest instanceof OpProject project ? project.getSubOp() : rest;
    List<SortCondition> order = rest instanceof OpOrder sort ? sort.getConditions() : List.of();
    rest = rest instanceof OpOrder sort ? sort.getSubOp() : rest;
    return new Selection(rest, order, projection, distinct, offset, limit);
  }

  Selection withProjection(List<Var> variables) {
    return new Selection(pattern, order, variables, distinct, offset, limit);
  }

  boolean isSliced() {
    return offset > 0 || limit != Modifiers.NO_LIMIT;
  }

  /** Whether the pattern's duplicates count, given whether those of the result do. */
  boolean countsDuplicates(Scope scope) {
    return !distinct && (scope.bag() || isSliced());
  }

  /**
   * The selected solutions. The projected variables come first, and sort keys after them.
   *
   * <pre>
   * select(X, K) :- in(X, Y), K = coalesce(key(Y), #unbound).
   * &#64;post("select", "orderby(2)").
   * </pre>
   */
  Solutions apply(Solutions in, Scope scope, ProgramBuilder program, Expressions expressions) {

    List<Variable> projected =
        projection == null
            ? in.variables().stream().filter(program::isVisible).toList()
            : projection.stream().map(program::variable).toList();
    List<Variable> columns = new ArrayList<>(Solutions.union(projected, scope.variables()));
    int shown = columns.size();
    Body body = program.body().read(in);
    List<Modifiers.SortKey> keys = new ArrayList<>();
    for (SortCondition condition : shown == 0 ? List.<SortCondition>of() : order) {
      Expression key = expressions.over(condition.getExpression(), in);
      int column = key instanceof Variable variable ? columns.indexOf(variable) : -1;
      if (column < 0) {
        column = columns.size();
        columns.add(program.fresh("Key"));
        body.and(
            new Equality(columns.get(column), key instanceof Term ? key : Call.orUnbound(key)));
      }
      keys.add(new Modifiers.SortKey(column, condition.getDirection() == Query.ORDER_DESCENDING));
    }
    Solutions select = program.declare("select", columns, in.certain(), countsDuplicates(scope));
    List<Integer> unique =
        IntStream.range(0, distinct && columns.size() > shown ? shown : 0).boxed().toList();
    // A subquery runs once for each graph that it is asked in.
    List<Integer> partition =
        isSliced() ? scope.variables().stream().map(columns::indexOf).toList() : List.of();
    program.modify(select, new Modifiers(keys, unique, partition, offset, limit));
    return program.add(select, v -> columns.indexOf(v) < shown ? in.valueOf(v) : v, body);
  }
}
