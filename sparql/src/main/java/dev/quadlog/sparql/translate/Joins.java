package dev.quadlog.sparql.translate;

import dev.quadlog.datalog.ast.Call;
import dev.quadlog.datalog.ast.Condition;
import dev.quadlog.datalog.ast.Constant;
import dev.quadlog.datalog.ast.Expression;
import dev.quadlog.datalog.ast.Term;
import dev.quadlog.datalog.ast.Variable;
import java.util.List;
import java.util.function.Function;

/** The operators that match the solutions of two patterns. */
final class Joins {
  private final ProgramBuilder program;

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
    return program.add(join, merge.assign(body, true, program), body);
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
    List<Variable> read =
        conditions.stream().flatMap(Expression::variables).filter(left::has).toList();
    List<Variable> inputs = Solutions.union(merge.shared(), read);
    List<Variable> outputs =
        right.variables().stream()
            .filter(v -> !left.certain().contains(v))
            .map(merge::onRight)
            .toList();

    Body matching = program.body();
    if (!merge.isPlain() || !read.stream().allMatch(right::has)) {
      matching.guard(left, inputs);
    }
    merge.readRight(matching);
    if (!conditions.isEmpty()) {
      Function<Variable, Term> merged = merge.assign(matching, true, program);
      for (Expression condition : conditions) {
        matching.and(
            new Condition(
                condition.substitute(
                    v -> left.has(v) || right.has(v) ? merged.apply(v) : Constant.UNBOUND)));
      }
    }
    Solutions match =
        program.declare("match", Solutions.union(inputs, outputs), List.of(), scope.bag());
    program.add(match, matching);

    Solutions optional =
        program.declare(
            "optional", Solutions.union(left.variables(), outputs), left.certain(), scope.bag());
    Body each = program.body().read(left);
    String skolem = scope.bag() ? program.skolem() : "";
    program.add(optional, v -> v, each.copy().read(match), skolem);
    program.add(optional, left::valueOf, each.unmatched(match, inputs), skolem);
    if (outputs.stream().allMatch(right::has)) {
      return optional;
    }
    Body merging = program.body().read(optional);
    Solutions merged = program.declare("merge", merge.all(), left.certain(), scope.bag());
    return program.add(merged, merge.assign(merging, false, program), merging);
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
    List<Variable> written = shared.stream().filter(program::isVisible).toList();
    if (written.isEmpty()) {
      return left;
    }
    Body removing =
        merge.readRight(merge.isPlain() ? program.body() : program.body().guard(left, shared));
    if (written.stream().noneMatch(variable -> merge.onRight(variable).equals(variable))) {
      removing.and(
          new Condition(
              written.stream()
                  .map(v -> Call.of("&&", Call.of("bound", v), Call.of("bound", merge.onRight(v))))
                  .reduce((one, other) -> Call.of("||", one, other))
                  .orElseThrow()));
    }
    Solutions removed = program.add(program.declare("removed", shared, List.of(), false), removing);
    Solutions minus = program.declare("minus", left.variables(), left.certain(), scope.bag());
    return program.add(minus, program.body().read(left).lacks(removed, shared));
  }
}
