package dev.quadlog.datalog.analysis;

import dev.quadlog.datalog.ast.Aggregation;
import dev.quadlog.datalog.ast.Condition;
import dev.quadlog.datalog.ast.Equality;
import dev.quadlog.datalog.ast.Expression;
import dev.quadlog.datalog.ast.Literal;
import dev.quadlog.datalog.ast.Negation;
import dev.quadlog.datalog.ast.OuterJoin;
import dev.quadlog.datalog.ast.Rule;
import dev.quadlog.datalog.ast.Variable;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Which variables a body gives values to. A rule is safe if that covers all that need one. */
public final class Safety {
  private Safety() {}

  /** The variables that have values once {@code given} have and all possible literals have run. */
  public static Set<Variable> bound(Collection<? extends Literal> body, Set<Variable> given) {
    Set<Variable> bound = new HashSet<>(given);
    for (int before = -1; before < bound.size(); ) {
      before = bound.size();
      for (Literal literal : body) {
        if (!(literal instanceof Negation) && canRun(literal, bound)) {
          literal.variables().forEach(bound::add);
        }
      }
    }
    return bound;
  }

  /** Whether a literal has the values that it needs. For a negation, see {@link #shared}. */
  public static boolean canRun(Literal literal, Set<Variable> bound) {
    if (literal instanceof Equality equality) {
      return isKnown(equality.value(), bound)
          || (equality.value() instanceof Variable && isKnown(equality.target(), bound));
    }
    if (literal instanceof OuterJoin join) {
      return join.inputs().stream().allMatch(input -> isKnown(input, bound));
    }
    if (literal instanceof Aggregation aggregation) {
      return aggregation.inputs().allMatch(bound::contains);
    }
    return !(literal instanceof Condition condition) || isKnown(condition.expression(), bound);
  }

  public static boolean isKnown(Expression expression, Set<Variable> bound) {
    return expression instanceof Variable variable
        ? bound.contains(variable)
        : expression.variables().allMatch(bound::contains);
  }

  /** The variables that are not local to negations. A negation waits for those that it has. */
  public static Set<Variable> shared(Rule rule) {
    return Stream.concat(Stream.of(rule.head()), rule.body().stream())
        .filter(literal -> !(literal instanceof Negation))
        .flatMap(Literal::variables)
        .collect(Collectors.toCollection(LinkedHashSet::new));
  }

  /** A variable that needs a value and gets none. */
  public static Optional<Variable> unsafeVariable(Rule rule) {
    Set<Variable> bound = bound(rule.body(), Set.of());
    return shared(rule).stream().filter(variable -> !bound.contains(variable)).findFirst();
  }
}
