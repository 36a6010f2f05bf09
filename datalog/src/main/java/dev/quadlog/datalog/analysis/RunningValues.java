package dev.quadlog.datalog.analysis;

import dev.quadlog.common.QuadlogException;
import dev.quadlog.datalog.ast.Aggregation;
import dev.quadlog.datalog.ast.Atom;
import dev.quadlog.datalog.ast.Call;
import dev.quadlog.datalog.ast.Condition;
import dev.quadlog.datalog.ast.Equality;
import dev.quadlog.datalog.ast.Expression;
import dev.quadlog.datalog.ast.Reference;
import dev.quadlog.datalog.ast.Rule;
import dev.quadlog.datalog.ast.Variable;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * Inside its recursion, a monotonic aggregate passes through values that depend on the order of
 * work. They may be handed on, aggregated, and compared in the direction in which they move. Any
 * other use would make the answer depend on that order too, and is refused.
 */
public final class RunningValues {
  private enum Trend {
    RISES,
    FALLS,
    UNKNOWN
  }

  private record Column(String predicate, int number) {}

  private final Map<Column, Trend> columns = new HashMap<>();

  private RunningValues() {}

  /** Takes the rules of one recursion, in which each monotonic aggregate has a rule to itself. */
  public static void check(List<Rule> rules) {
    RunningValues values = new RunningValues();
    for (int before = -1; before < values.columns.size(); ) {
      before = values.columns.size();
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
                            columns.putIfAbsent(new Column(rule.predicate(), column), trend)));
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
      boolean keeps = call.is("+") || call.is("*");
      return call.arguments().stream()
          .flatMap(argument -> trend(argument, running).stream())
          .map(trend -> keeps ? trend : Trend.UNKNOWN)
          .reduce((one, other) -> one == other ? one : Trend.UNKNOWN);
    }
    return Optional.ofNullable(
        expression instanceof Variable variable ? running.get(variable) : null);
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
    for (Condition condition : rule.all(Condition.class)) {
      condition
          .expression()
          .mapCalls(
              call -> {
                boolean above = call.is(">") || call.is(">=");
                boolean below = call.is("<") || call.is("<=");
                if ((above || below || call.is("==") || call.is("!="))
                    && !(staysTrue(call.argument(0), above, below, running)
                        && staysTrue(call.argument(1), below, above, running))) {
                  throw refusal(rule, "is compared in a way that could stop being true");
                }
                return call;
              });
    }
  }

  private static boolean staysTrue(
      Expression side, boolean mayRise, boolean mayFall, Map<Variable, Trend> running) {
    return trend(side, running)
        .map(
            trend ->
                trend == Trend.RISES
                    ? mayRise
                    : trend == Trend.FALLS ? mayFall : mayRise || mayFall)
        .orElse(true);
  }

  private static QuadlogException refusal(Rule rule, String use) {
    return rule.origin()
        .error(
            "the value of a monotonic aggregate "
                + use
                + " inside its own recursion, where it is not final");
  }
}
