package dev.quadlog.datalog.analysis;

import dev.quadlog.common.QuadlogException;
import dev.quadlog.datalog.ast.Aggregation;
import dev.quadlog.datalog.ast.Atom;
import dev.quadlog.datalog.ast.Call;
import dev.quadlog.datalog.ast.Condition;
import dev.quadlog.datalog.ast.Equality;
import dev.quadlog.datalog.ast.Expression;
import dev.quadlog.datalog.ast.PredicateName;
import dev.quadlog.datalog.ast.Reference;
import dev.quadlog.datalog.ast.Rule;
import dev.quadlog.datalog.ast.Variable;
import dev.quadlog.datalog.function.Functions;
import dev.quadlog.datalog.function.Monotonicity;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * Inside its recursion, a monotonic aggregate passes through values that depend on the order of
 * work. They may be handed on, aggregated, and compared in the direction in which they move. Any
 * other use would make the answer depend on that order too, and is refused.
 */
public final class RunningValues {
  private enum Trend {
    RISES,
    FALLS,
    UNKNOWN;

    Trend and(Trend other) {
      return this == other ? this : UNKNOWN;
    }

    Trend reversed() {
      return this == RISES ? FALLS : this == FALLS ? RISES : UNKNOWN;
    }
  }

  private record Column(PredicateName predicate, int number) {}

  private final Map<Column, Trend> columns = new HashMap<>();

  private RunningValues() {}

  /** Takes the rules of one recursion, in which each monotonic aggregate has a rule to itself. */
  public static void check(List<Rule> rules) {
    RunningValues values = new RunningValues();
    for (Map<Column, Trend> before = null; !values.columns.equals(before); ) {
      before = Map.copyOf(values.columns);
      rules.forEach(values::spread);
    }
    rules.forEach(values::check);
  }

  private void spread(Rule rule) {
    running(rule)
        .forEach(
            (variable, trend) ->
                rule.head()
                    .columns(variable::equals)
                    .forEach(
                        column ->
                            columns.merge(
                                new Column(rule.predicate(), column), trend, Trend::and)));
  }

  private Map<Variable, Trend> running(Rule rule) {
    Map<Variable, Trend> running = new LinkedHashMap<>();
    for (Atom atom : rule.all(Atom.class)) {
      for (int column = 0; column < atom.arity(); column++) {
        Trend trend = columns.get(new Column(atom.predicate(), column));
        if (trend != null && atom.argument(column) instanceof Variable variable) {
          running.put(variable, trend);
        }
      }
    }
    for (int before = -1; before < running.size(); ) {
      before = running.size();
      for (Equality equality : rule.all(Equality.class)) {
        if (equality.target() instanceof Variable target) {
          trend(equality.value(), running).ifPresent(trend -> running.putIfAbsent(target, trend));
        }
      }
    }
    rule.all(Aggregation.class)
        .forEach(
            fold ->
                running.put(
                    fold.result(),
                    fold.kind() == Aggregation.Kind.MMIN ? Trend.FALLS : Trend.RISES));
    return running;
  }

  private static Optional<Trend> trend(Expression expression, Map<Variable, Trend> running) {
    if (expression instanceof Call call) {
      return IntStream.range(0, call.arguments().size())
          .boxed()
          .flatMap(
              position ->
                  trend(call.argument(position), running)
                      .map(trend -> through(call, position, trend))
                      .stream())
          .reduce(Trend::and);
    }
    return Optional.ofNullable(
        expression instanceof Variable variable ? running.get(variable) : null);
  }

  /** How a function moves when one argument does. */
  private static Trend through(Call call, int position, Trend trend) {
    int slope = Functions.of(call).monotonicity().slope(call, position);
    return slope == 0 ? Trend.UNKNOWN : slope > 0 ? trend : trend.reversed();
  }

  private void check(Rule rule) {
    Map<Variable, Trend> running = running(rule);
    for (Variable variable : running.keySet()) {
      long matched =
          rule.all(Reference.class).stream()
              .flatMap(Reference::variables)
              .filter(variable::equals)
              .count();
      boolean keyed =
          rule.all(Aggregation.class).stream()
              .anyMatch(
                  fold ->
                      fold.contributors().contains(variable)
                          || (!fold.result().equals(variable)
                              && rule.head().arguments().contains(variable)));
      if (matched > 1 || keyed) {
        throw refusal(
            rule,
            keyed
                ? "tells the groups or contributors of an aggregate apart"
                : "is joined or negated");
      }
    }
    for (Aggregation fold : rule.all(Aggregation.class)) {
      if (trend(fold.argument(), running)
          .filter(trend -> trend != running.get(fold.result()))
          .isPresent()) {
        throw refusal(rule, "is aggregated against the direction in which it moves");
      }
    }
    rule.all(Condition.class)
        .forEach(condition -> checkTest(condition.expression(), rule, running));
  }

  private static void checkTest(Expression test, Rule rule, Map<Variable, Trend> running) {
    if (test instanceof Call call && (call.is("&&") || call.is("||"))) {
      call.arguments().forEach(part -> checkTest(part, rule, running));
      return;
    }
    Monotonicity monotonicity =
        test instanceof Call call ? Functions.of(call).monotonicity() : Monotonicity.NONE;
    if (test.variables().noneMatch(running::containsKey)
        || monotonicity == Monotonicity.KIND_TEST) {
      return;
    }
    if (test instanceof Call call
        && (monotonicity == Monotonicity.GREATER || monotonicity == Monotonicity.LESS)) {
      Trend left = monotonicity == Monotonicity.GREATER ? Trend.RISES : Trend.FALLS;
      if (trend(call.argument(0), running).orElse(left) == left
          && trend(call.argument(1), running).orElse(left.reversed()) == left.reversed()) {
        return;
      }
    }
    throw refusal(rule, "is compared in a way that could stop being true");
  }

  private static QuadlogException refusal(Rule rule, String use) {
    return rule.origin()
        .error(
            "the value of a monotonic aggregate "
                + use
                + " inside its own recursion, where it is not final");
  }
}
