package dev.quadlog.datalog.rewrite;

import dev.quadlog.datalog.analysis.Components;
import dev.quadlog.datalog.analysis.Safety;
import dev.quadlog.datalog.ast.Aggregation;
import dev.quadlog.datalog.ast.Atom;
import dev.quadlog.datalog.ast.Literal;
import dev.quadlog.datalog.ast.Names;
import dev.quadlog.datalog.ast.Program;
import dev.quadlog.datalog.ast.Rule;
import dev.quadlog.datalog.ast.Variable;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Leaves a rule with aggregates alone in its definition, with nothing that reads their results.
 *
 * <pre>
 * big(X) :- e(X, Y), N = count(Y), N > 2.   =>   groups(X, N) :- e(X, Y), N = count(Y).
 *                                                big(X) :- groups(X, N), N > 2.
 * </pre>
 */
final class SeparateAggregates {
  private SeparateAggregates() {}

  static Program apply(Program program) {
    Names names = program.names();
    List<Rule> added = new ArrayList<>();
    return program
        .mapRules(rule -> rule.aggregates() ? separate(rule, names, added) : rule)
        .with(Program.define(added));
  }

  private static Rule separate(Rule rule, Names names, List<Rule> added) {
    List<Literal> plain = rule.body().stream().filter(l -> !(l instanceof Aggregation)).toList();
    Set<Variable> early = Safety.bound(plain, Set.of());
    Set<Variable> late = Safety.shared(rule);
    late.removeAll(early);
    List<Literal> after =
        plain.stream().filter(literal -> literal.variables().anyMatch(late::contains)).toList();
    Set<Variable> columns = new LinkedHashSet<>(rule.head().variables().toList());
    columns.addAll(Components.variables(after));
    columns.retainAll(early);
    rule.all(Aggregation.class).forEach(aggregation -> columns.add(aggregation.result()));

    Atom groups = Atom.of(names.fresh("groups"), columns);
    added.add(new Rule(groups, rule.body().stream().filter(l -> !after.contains(l)).toList()));
    return new Rule(rule.head(), Stream.concat(Stream.of(groups), after.stream()).toList());
  }
}
