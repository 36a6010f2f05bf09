package dev.quadlog.datalog.optimise;

import dev.quadlog.datalog.analysis.Components;
import dev.quadlog.datalog.ast.Aggregation;
import dev.quadlog.datalog.ast.Atom;
import dev.quadlog.datalog.ast.Call;
import dev.quadlog.datalog.ast.Condition;
import dev.quadlog.datalog.ast.Constant;
import dev.quadlog.datalog.ast.Definition;
import dev.quadlog.datalog.ast.Equality;
import dev.quadlog.datalog.ast.Literal;
import dev.quadlog.datalog.ast.Modifiers;
import dev.quadlog.datalog.ast.Names;
import dev.quadlog.datalog.ast.PredicateName;
import dev.quadlog.datalog.ast.Program;
import dev.quadlog.datalog.ast.Role;
import dev.quadlog.datalog.ast.Rule;
import dev.quadlog.datalog.ast.Variable;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Where {@code comp} is all that connects two sides, splits the rule into cases that exclude each
 * other. The common case is then a join, and not a filtered cross product.
 *
 * <pre>
 *                                    p() :- l(A), r(B), A = B.
 * p() :- l(A), r(B), comp(A, B).  => p() :- l(A), r(B), A = #unbound, bound(B).
 *                                    p() :- l(A), r(B), B = #unbound, bound(A).
 * </pre>
 */
final class SplitCompatibility {
  private SplitCompatibility() {}

  static Program apply(Program program) {
    Names names = program.names();
    Map<PredicateName, Definition> added = new LinkedHashMap<>();
    return program
        .flatMapRules(
            rule -> rule.aggregates() ? List.of(splitRows(rule, names, added)) : split(rule))
        .with(added);
  }

  /** The groups span all cases, so the cases become the rules of a bag that is aggregated. */
  private static Rule splitRows(Rule rule, Names names, Map<PredicateName, Definition> added) {
    List<Aggregation> folds = rule.all(Aggregation.class);
    Set<Variable> columns = new LinkedHashSet<>(rule.head().variables().toList());
    folds.forEach(fold -> columns.remove(fold.result()));
    folds.forEach(fold -> fold.inputs().forEach(columns::add));
    List<Rule> cases =
        split(rule.withBody(rule.body().stream().filter(l -> !folds.contains(l)).toList()));
    if (cases.size() == 1 || folds.stream().anyMatch(fold -> fold.kind().isMonotonic())) {
      return rule;
    }
    Atom rows = Atom.of(names.predicate(Role.ROWS), columns);
    List<Rule> rules = cases.stream().map(each -> each.withHead(rows)).toList();
    added.put(rows.predicate(), new Definition(rules, true, Modifiers.NONE));
    return rule.withBody(folds).with(rows);
  }

  private static List<Rule> split(Rule rule) {
    for (Condition condition : rule.all(Condition.class)) {
      if (condition.expression() instanceof Call call
          && call.is("comp")
          && call.argument(0) instanceof Variable left
          && call.argument(1) instanceof Variable right
          && !joined(rule, left, right)) {
        Rule rest = rule.without(condition);
        return List.of(
            rest.with(new Equality(right, left)),
            rest.with(new Equality(left, Constant.UNBOUND)).with(Condition.of("bound", right)),
            rest.with(new Equality(right, Constant.UNBOUND)).with(Condition.of("bound", left)));
      }
    }
    return List.of(rule);
  }

  private static boolean joined(Rule rule, Variable left, Variable right) {
    List<Literal> links = rule.body().stream().filter(l -> !(l instanceof Condition)).toList();
    return Components.of(links, variable -> true).stream()
        .map(Components::variables)
        .anyMatch(variables -> variables.contains(left) && variables.contains(right));
  }
}
