package dev.quadlog.datalog.plan;

import dev.quadlog.datalog.ast.Atom;
import dev.quadlog.datalog.ast.Condition;
import dev.quadlog.datalog.ast.Expression;
import dev.quadlog.datalog.ast.Literal;
import dev.quadlog.datalog.ast.Variable;
import dev.quadlog.datalog.function.RangeFilter;
import dev.quadlog.datalog.source.Selectivity;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/** The conditions of a body on one variable of a stored atom, which a scan can turn into ranges. */
record Restriction(
    Atom atom, Variable variable, List<Condition> conditions, Selectivity selectivity) {
  /** Those of an atom, for each variable that an index of its source is sorted on. */
  static List<Restriction> of(Atom atom, List<Literal> body, Planner planner) {
    List<Restriction> found = new ArrayList<>();
    List<Variable> free = atom.variables().toList();
    for (Variable variable : free) {
      List<Condition> conditions = conditions(variable, body);
      if (!conditions.isEmpty()
          && planner.canCopy(atom)
          && Set.copyOf(free).size() == free.size()
          && planner.profiles.source(atom).sortedOn(variable, free).isPresent()) {
        found.add(
            new Restriction(
                atom,
                variable,
                conditions,
                planner.profiles.selectivity(atom, variable, expressions(conditions))));
      }
    }
    return found;
  }

  static List<Condition> conditions(Variable variable, List<Literal> body) {
    List<Condition> conditions = new ArrayList<>();
    for (Literal literal : body) {
      if (literal instanceof Condition condition
          && condition.variables().findFirst().filter(variable::equals).isPresent()
          && RangeFilter.accepts(condition.expression())) {
        conditions.add(condition);
      }
    }
    return conditions;
  }

  static List<Expression> expressions(List<Condition> conditions) {
    return conditions.stream().map(Condition::expression).toList();
  }

  /** The share of the atom's facts that is expected to pass all conditions. */
  double share() {
    return selectivity.expected(
        conditions.stream().mapToDouble(CostModel::selectivity).reduce(1, (a, b) -> a * b));
  }
}
