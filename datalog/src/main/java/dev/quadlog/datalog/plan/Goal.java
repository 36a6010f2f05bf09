package dev.quadlog.datalog.plan;

import dev.quadlog.datalog.ast.Atom;
import dev.quadlog.datalog.ast.Constant;
import dev.quadlog.datalog.ast.Equality;
import dev.quadlog.datalog.ast.Literal;
import dev.quadlog.datalog.ast.Rule;
import dev.quadlog.datalog.ast.Variable;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Literals to be planned.
 *
 * @param start the rows that they are given
 * @param output the variables that are wanted
 * @param counted whether each solution must come exactly once; otherwise at least once will do
 * @param weighed whether a row with a weight may stand for several counted solutions
 * @param holding atoms of domains that hold for all the rows given
 */
record Goal(
    List<Literal> body,
    Estimate start,
    List<Variable> output,
    boolean counted,
    boolean weighed,
    Set<Atom> holding) {
  Goal(List<Literal> body, Estimate start, List<Variable> output, boolean counted) {
    this(body, start, output, counted, false, Set.of());
  }

  /**
   * The wanted variables that only get a constant. A branch of a wide union has many, and they need
   * no place in the order.
   */
  Map<Variable, Constant> padding() {
    Set<Variable> once = new Rule(Atom.of(Atom.GOAL, start.bound()), body).singletons();
    Map<Variable, Constant> padding = new HashMap<>();
    for (Literal literal : body) {
      if (literal instanceof Equality equality
          && equality.target() instanceof Variable target
          && equality.value() instanceof Constant value
          && once.contains(target)) {
        padding.put(target, value);
      }
    }
    return padding;
  }

  Goal without(Map<Variable, Constant> padding) {
    return new Goal(
        body.stream()
            .filter(
                l ->
                    !(l instanceof Equality e
                        && e.target() instanceof Variable v
                        && padding.containsKey(v)))
            .toList(),
        start,
        output.stream().filter(variable -> !padding.containsKey(variable)).toList(),
        counted,
        weighed,
        holding);
  }
}
