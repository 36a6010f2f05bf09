package dev.quadlog.datalog.lower;

import static java.util.Objects.requireNonNull;

import dev.quadlog.datalog.analysis.Components;
import dev.quadlog.datalog.analysis.Safety;
import dev.quadlog.datalog.ast.Aggregation;
import dev.quadlog.datalog.ast.Atom;
import dev.quadlog.datalog.ast.Literal;
import dev.quadlog.datalog.ast.Names;
import dev.quadlog.datalog.ast.Program;
import dev.quadlog.datalog.ast.Role;
import dev.quadlog.datalog.ast.Rule;
import dev.quadlog.datalog.ast.Variable;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Leaves a rule with aggregates alone in its definition, with nothing that reads their results.
 *
 * <pre>
 * big(X) :- e(X, Y), N = count(Y), N > 2.   =>   big.groups(X, N) :- e(X, Y), N = count(Y).
 *                                                big(X) :- big.groups(X, N), N > 2.
 * </pre>
 */
final class SeparateAggregates {
  private SeparateAggregates() {}

  /**
   * The parts of a rule with aggregates.
   *
   * @param before the literals that need no result
   * @param after those that do
   * @param key the variables that tell the groups apart
   */
  record Phases(List<Literal> before, List<Literal> after, List<Variable> key) {
    static Phases of(Rule rule) {
      List<Literal> plain = rule.body().stream().filter(l -> !(l instanceof Aggregation)).toList();
      Set<Variable> early = Safety.bound(plain, Set.of());
      Set<Variable> late = Safety.shared(rule);
      late.removeAll(early);
      Map<Boolean, List<Literal>> waits =
          plain.stream()
              .collect(Collectors.partitioningBy(l -> l.variables().anyMatch(late::contains)));
      List<Literal> after = requireNonNull(waits.get(true));
      Set<Variable> key = new LinkedHashSet<>(rule.head().variables().toList());
      key.addAll(Components.variables(after));
      key.retainAll(early);
      return new Phases(requireNonNull(waits.get(false)), after, List.copyOf(key));
    }
  }

  static Program apply(Program program) {
    Names names = program.names();
    List<Rule> added = new ArrayList<>();
    return program
        .mapRules(rule -> isStratified(rule) ? separate(rule, names, added) : rule)
        .plus(added);
  }

  private static boolean isStratified(Rule rule) {
    return rule.all(Aggregation.class).stream().anyMatch(fold -> !fold.kind().isMonotonic());
  }

  private static Rule separate(Rule rule, Names names, List<Rule> added) {
    Phases phases = Phases.of(rule);
    List<Variable> columns = new ArrayList<>(phases.key());
    rule.all(Aggregation.class).forEach(aggregation -> columns.add(aggregation.result()));
    Atom groups = Atom.of(names.predicate(Role.GROUPS, rule.predicate()), columns);
    added.add(
        rule.withHead(groups)
            .withBody(rule.body().stream().filter(l -> !phases.after().contains(l)).toList()));
    return rule.withBody(Stream.concat(Stream.of(groups), phases.after().stream()).toList());
  }
}
