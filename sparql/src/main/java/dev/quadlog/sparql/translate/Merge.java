package dev.quadlog.sparql.translate;

import dev.quadlog.datalog.ast.Call;
import dev.quadlog.datalog.ast.Condition;
import dev.quadlog.datalog.ast.Constant;
import dev.quadlog.datalog.ast.Expression;
import dev.quadlog.datalog.ast.Term;
import dev.quadlog.datalog.ast.Variable;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/**
 * Joins the variables that two sides share. Where both always bind one, that is a plain join.
 *
 * <pre>
 * left(X_1), right(X_2), comp(X_1, X_2), X = coalesce(X_1, X_2, #unbound)
 * </pre>
 */
final class Merge {
  private final Solutions left;
  private final Solutions right;

  /** The right side's name for each shared variable that may be unbound on either side. */
  private final Map<Variable, Variable> aliases = new LinkedHashMap<>();

  Merge(Solutions left, Solutions right, ProgramBuilder program) {
    this.left = left;
    this.right = right;
    for (Variable variable : shared()) {
      if (!left.certain().contains(variable) || !right.certain().contains(variable)) {
        aliases.put(variable, program.fresh(variable.name()));
      }
    }
  }

  List<Variable> shared() {
    return left.variables().stream().filter(right::has).toList();
  }

  List<Variable> all() {
    return Solutions.union(left.variables(), right.variables());
  }

  boolean isPlain() {
    return aliases.isEmpty();
  }

  Variable onRight(Variable variable) {
    return aliases.getOrDefault(variable, variable);
  }

  /** Adds the right side to a body that has the left side's variables under their own names. */
  Body readRight(Body body) {
    body.read(right, this::onRight);
    aliases.forEach((variable, alias) -> body.and(Condition.of("comp", variable, alias)));
    return body;
  }

  /**
   * An aliased variable's value in the merged solution, if {@code matched} tells that there is a
   * right one.
   */
  private Expression value(Variable variable, boolean matched) {
    if (left.certain().contains(variable)) {
      return variable;
    }
    return matched && right.certain().contains(variable)
        ? onRight(variable)
        : Call.of("coalesce", variable, onRight(variable), Constant.UNBOUND);
  }

  /** Adds the assignments for {@link #value}, and returns the term that holds each variable. */
  Function<Variable, Term> assign(Body body, boolean matched) {
    Map<Variable, Term> merged = new HashMap<>();
    for (Variable variable : aliases.keySet()) {
      merged.put(variable, body.hold(value(variable, matched), variable.name()));
    }
    return variable -> merged.getOrDefault(variable, variable);
  }
}
