package dev.quadlog.sparql.translate;

import dev.quadlog.datalog.ast.Call;
import dev.quadlog.datalog.ast.Condition;
import dev.quadlog.datalog.ast.Constant;
import dev.quadlog.datalog.ast.Expression;
import dev.quadlog.datalog.ast.FunctionName;
import dev.quadlog.datalog.ast.Term;
import dev.quadlog.datalog.ast.Variable;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;

/** The operators that match the solutions of two patterns. */
final class Joins {
  private final ProgramBuilder program;

  /** The body that finds the right solutions for a left one, and what it sees of that. */
  private record Matching(Body body, List<Variable> inputs) {}

  Joins(ProgramBuilder program) {
    this.program = program;
  }

  /**
   * Merges the solutions that are compatible.
   *
   * <pre>
   * join(L, R) :- left(L), right(R), comp(L, R).
   * </pre>
   */
  Solutions join(Solutions left, Solutions right, Scope scope) {
    Merge merge = new Merge(left, right, program);
    Body body = merge.readRight(program.body().read(left));
    Solutions join =
        program.declare(
            "join", merge.all(), Solutions.union(left.certain(), right.certain()), scope.bag());
    return program.add(join, merge.assign(body, true), body);
  }

  /**
   * Extends each left solution where it can. {@code I} is what the right side and the condition see
   * of it, and the condition reads the merged solution.
   *
   * <pre>
   * match(I, R)           :- left(I, _), right(R), comp(I, R), condition.
   * optional(L, R)        :- left(L), match(I, R).
   * optional(L, #unbound) :- left(L), not match(I, _).
   * </pre>
   */
  Solutions optional(Solutions left, Solutions right, List<Expression> conditions, Scope scope) {
    Merge merge = new Merge(left, right, program);
    Matching matching = matching(left, right, merge, conditions);
    List<Variable> outputs =
        right.variables().stream()
            .filter(v -> !left.certain().contains(v))
            .map(merge::onRight)
            .toList();
    Solutions match =
        program.declare(
            "match", Solutions.union(matching.inputs(), outputs), List.of(), scope.bag());
    Solutions optional =
        extend("optional", left, program.add(match, matching.body()), matching.inputs(), scope);
    if (outputs.stream().allMatch(right::has)) {
      return optional;
    }
    Body merging = program.body().read(optional);
    Solutions merged = program.declare("merge", merge.all(), left.certain(), scope.bag());
    return program.add(merged, merge.assign(merging, false), merging);
  }

  /**
   * Binds {@code flag} in each left solution that OPTIONAL would extend.
   *
   * <pre>
   * found(I, true)      :- left(I, _), right(R), comp(I, R), condition.
   * exists(L, Flag)     :- left(L), found(I, Flag).
   * exists(L, #unbound) :- left(L), not found(I, _).
   * </pre>
   */
  Solutions exists(
      Solutions left, Solutions right, List<Expression> conditions, Variable flag, Scope scope) {
    Matching matching = matching(left, right, new Merge(left, right, program), conditions);
    Solutions found =
        program.declare(
            "found", Solutions.union(matching.inputs(), List.of(flag)), List.of(), false);
    program.add(found, v -> v.equals(flag) ? Constant.TRUE : v, matching.body());
    return extend("exists", left, found, matching.inputs(), scope);
  }

  private Matching matching(
      Solutions left, Solutions right, Merge merge, List<Expression> conditions) {
    List<Variable> read =
        conditions.stream().flatMap(Expression::variables).filter(left::has).toList();
    List<Variable> inputs = Solutions.union(merge.shared(), read);
    Body body = program.body();
    if (!merge.isPlain() || !read.stream().allMatch(right::has)) {
      body.guard(left, inputs);
    }
    merge.readRight(body);
    if (!conditions.isEmpty()) {
      Function<Variable, Term> merged = merge.assign(body, true);
      Function<Variable, Term> values =
          v -> left.has(v) || right.has(v) ? merged.apply(v) : Constant.UNBOUND;
      conditions.forEach(condition -> body.and(new Condition(condition.substitute(values))));
    }
    return new Matching(body, inputs);
  }

  private Solutions extend(
      String role, Solutions left, Solutions match, List<Variable> inputs, Scope scope) {
    Solutions result =
        program.declare(
            role,
            Solutions.union(left.variables(), match.variables()),
            left.certain(),
            scope.bag());
    Body each = program.body().read(left);
    FunctionName skolem = scope.bag() ? program.skolem() : null;
    program.add(result, v -> v, each.copy().read(match), skolem);
    return program.add(result, left::valueOf, each.unmatched(match, inputs), skolem);
  }

  /**
   * Drops the left solutions that agree with a right one on at least one variable, and differ on
   * none.
   *
   * <pre>
   * removed(S) :- left(S, _), right(R), comp(S, R), some variable is bound in both.
   * minus(L)   :- left(L), not removed(S).
   * </pre>
   */
  Solutions minus(Solutions left, Solutions right, Scope scope) {
    Merge merge = new Merge(left, right, program);
    List<Variable> shared = merge.shared();
    List<Expression> overlaps = new ArrayList<>();
    for (Variable variable : shared.stream().filter(program::isVisible).toList()) {
      List<Expression> both = new ArrayList<>();
      if (!merge.onRight(variable).equals(variable)) {
        both.addAll(List.of(Call.of("bound", variable), Call.of("bound", merge.onRight(variable))));
      }
      if (scope.outer() != null) {
        both.add(scope.outer().isFree(variable));
      }
      overlaps.add(Call.all(both));
    }
    if (overlaps.isEmpty()) {
      return left;
    }
    Body removing =
        merge.readRight(merge.isPlain() ? program.body() : program.body().guard(left, shared));
    if (!overlaps.contains(Constant.TRUE)) {
      removing.and(new Condition(Call.any(overlaps)));
    }
    Solutions removed = program.add(program.declare("removed", shared, List.of(), false), removing);
    Solutions minus = program.declare("minus", left.variables(), left.certain(), scope.bag());
    return program.add(minus, program.body().read(left).lacks(removed, shared));
  }
}
