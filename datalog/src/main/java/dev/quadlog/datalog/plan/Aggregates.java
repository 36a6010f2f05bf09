package dev.quadlog.datalog.plan;

import dev.quadlog.datalog.analysis.Components;
import dev.quadlog.datalog.ast.Aggregation;
import dev.quadlog.datalog.ast.Atom;
import dev.quadlog.datalog.ast.Constant;
import dev.quadlog.datalog.ast.Expression;
import dev.quadlog.datalog.ast.Literal;
import dev.quadlog.datalog.ast.Modifiers;
import dev.quadlog.datalog.ast.Names;
import dev.quadlog.datalog.ast.Rule;
import dev.quadlog.datalog.ast.Term;
import dev.quadlog.datalog.ast.Variable;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Plans a goal with aggregates, whose groups are told apart by the other wanted variables.
 *
 * <p>Most aggregates need only the number of rows that agree on what they read. Their rows then
 * carry weights, and a join counts the matches that nothing looks at and does not list them.
 */
final class Aggregates {
  private final Planner planner;
  private final CostModel costs;
  private final Names variables;
  private final List<Variable> input;
  private final Goal goal;
  private final List<Literal> body;
  private final List<Aggregation> folds;
  private final List<Variable> key;

  /** The variables that the groups and the aggregates read. */
  private final List<Variable> read;

  private Aggregates(
      Planner planner, CostModel costs, Names variables, List<Variable> input, Goal goal) {
    this.planner = planner;
    this.costs = costs;
    this.variables = variables;
    this.input = input;
    this.goal = goal;
    body = goal.body().stream().filter(literal -> !(literal instanceof Aggregation)).toList();
    folds =
        new Rule(Atom.of(Atom.GOAL), goal.body())
            .all(Aggregation.class).stream()
                .map(fold -> withoutNeedlessArgument(fold, body))
                .toList();
    key = new ArrayList<>(goal.output());
    folds.forEach(fold -> key.remove(fold.result()));
    read =
        Stream.concat(key.stream(), folds.stream().flatMap(Aggregation::inputs))
            .distinct()
            .toList();
  }

  static Pipeline plan(
      Planner planner, CostModel costs, Names variables, List<Variable> input, Goal goal) {
    return new Aggregates(planner, costs, variables, input, goal).plan();
  }

  /** A variable of a statement always has a value, so counting it is counting rows. */
  private static Aggregation withoutNeedlessArgument(Aggregation fold, List<Literal> body) {
    return fold.kind() == Aggregation.Kind.COUNT
            && !fold.distinct()
            && isInStatement(fold.argument(), body)
        ? fold.mapExpressions(unused -> Constant.TRUE)
        : fold;
  }

  private static boolean isInStatement(Expression expression, List<Literal> body) {
    return expression instanceof Variable variable
        && body.stream()
            .anyMatch(
                l ->
                    l instanceof Atom atom
                        && atom.isStatement()
                        && atom.arguments().contains(variable));
  }

  private Pipeline plan() {
    if (folds.get(0).kind().isMonotonic()) {
      Pipeline rows = rows(new Goal(body, goal.start(), read, false));
      return new Pipeline(
          input,
          rows.then(new Operator.Running(key, folds.get(0)), goal.output()).stages(),
          Pipeline.Duplicates.ANY);
    }
    boolean ordered = folds.stream().anyMatch(fold -> fold.kind() == Aggregation.Kind.GROUP_CONCAT);
    boolean ignoresRepeats =
        !ordered && folds.stream().allMatch(fold -> fold.distinct() || fold.kind().selects());
    Goal wanted = new Goal(body, goal.start(), read, !ignoresRepeats);
    Pipeline rows = ordered ? rows(wanted) : ignoresRepeats ? fromEnds(wanted) : weighed();
    Operator.Group group =
        new Operator.Group(
            rows, key, ignoresRepeats ? onUniqueRows(rows) : folds, sortedGroups(rows));
    Operator operator = group;
    if (input.isEmpty()) {
      operator =
          isCountOfValues()
              ? new Operator.CountValues((Atom) body.get(0), read.get(0), group)
              : group;
      operator = ignoresRepeats ? operator : Counting.plan(planner, group, body, variables);
    }
    Pipeline.Stage groups =
        new Pipeline.Stage(operator, goal.output(), key.isEmpty() ? 1 : rows.rows());
    return new Pipeline(input, List.of(groups), Pipeline.Duplicates.NONE);
  }

  private Pipeline rows(Goal wanted) {
    return PipelineBuilder.build(planner, costs, variables, input, wanted);
  }

  /**
   * Rows with weights. Each join that shares no variable with the rest is counted once, by itself.
   */
  private Pipeline weighed() {
    List<Literal> rest = new ArrayList<>(body);
    List<Pipeline> factors = new ArrayList<>();
    for (List<Literal> part : Components.of(body, variable -> true)) {
      Set<Variable> own = Components.variables(part);
      if (part.size() > 1
          && part.size() < rest.size()
          && Collections.disjoint(own, read)
          && Collections.disjoint(own, input)) {
        rest.removeAll(part);
        Aggregation count =
            Aggregation.of(variables.variable("Count"), Aggregation.Kind.COUNT, Constant.TRUE);
        List<Literal> counted = Stream.concat(part.stream(), Stream.of(count)).toList();
        factors.add(
            plan(
                planner,
                costs,
                variables,
                List.of(),
                new Goal(counted, Estimate.UNIT, List.of(count.result()), true)));
      }
    }
    Pipeline rows = rows(new Goal(rest, goal.start(), read, true, true, Set.of()));
    for (Pipeline factor : factors) {
      rows = rows.then(new Operator.Multiply(factor));
    }
    return rows;
  }

  /** MIN and MAX of a stored variable need only the first row from each end of its order. */
  private Pipeline fromEnds(Goal wanted) {
    Pipeline usual = rows(wanted);
    if (!input.isEmpty()
        || !key.isEmpty()
        || read.size() != 1
        || !folds.stream()
            .allMatch(fold -> isExtreme(fold) && isInStatement(fold.argument(), body))) {
      return usual;
    }
    List<Pipeline> ends = new ArrayList<>();
    for (Aggregation.Kind kind : folds.stream().map(Aggregation::kind).distinct().toList()) {
      Modifiers.SortKey order = new Modifiers.SortKey(0, kind == Aggregation.Kind.MAX);
      Pipeline rows = FirstRows.plan(planner, variables, wanted, usual, order, 1);
      if (rows.directedScan().isEmpty()) {
        return usual;
      }
      ends.add(Pipeline.of(new Operator.Sort(rows, List.of(order), 1), read, 1));
    }
    Pipeline.Stage both =
        new Pipeline.Stage(new Operator.Union(Atom.of(Atom.GOAL, read), ends), read, ends.size());
    return ends.size() == 1
        ? ends.get(0)
        : new Pipeline(List.of(), List.of(both), Pipeline.Duplicates.ANY);
  }

  private static boolean isExtreme(Aggregation fold) {
    return fold.kind() == Aggregation.Kind.MIN || fold.kind() == Aggregation.Kind.MAX;
  }

  /**
   * DISTINCT has nothing to drop if the rows are unique and have no column beside its argument and
   * the key.
   */
  private List<Aggregation> onUniqueRows(Pipeline rows) {
    if (!input.isEmpty() || !rows.unique() || read.size() > key.size() + 1) {
      return folds;
    }
    return folds.stream()
        .map(
            fold ->
                fold.argument() instanceof Variable v && !key.contains(v)
                    ? Aggregation.of(fold.result(), fold.kind(), v)
                    : fold)
        .toList();
  }

  private boolean isCountOfValues() {
    return key.isEmpty()
        && folds.size() == 1
        && folds.get(0).kind() == Aggregation.Kind.COUNT
        && body.size() == 1
        && isInStatement(folds.get(0).argument(), body)
        && body.get(0).variables().distinct().count() == body.get(0).variables().count();
  }

  /** The expected number of groups if the rows of each group come together, and otherwise 0. */
  private double sortedGroups(Pipeline rows) {
    if (key.isEmpty()
        || !input.isEmpty()
        || rows.stages().isEmpty()
        || !(rows.stages().get(0).operator() instanceof Operator.IndexJoin scan)) {
      return 0;
    }
    List<Term> order = scan.atom().arguments(scan.path().columns());
    int end = scan.path().prefix() + key.size();
    if (end > order.size() || !order.subList(scan.path().prefix(), end).containsAll(key)) {
      return 0;
    }
    List<Variable> known = List.of();
    for (Pipeline.Stage stage : rows.stages()) {
      if (!keepsOrder(stage.operator(), known, order.get(scan.path().prefix()))) {
        return 0;
      }
      known = stage.output();
    }
    return Math.min(
        rows.rows(),
        planner.profiles.whole(scan.atom()).values(scan.path().columns().get(end - 1)));
  }

  /** A join sorts each batch by the values that it looks up, and reads one place after another. */
  private boolean keepsOrder(Operator operator, List<Variable> known, Term leading) {
    if (operator instanceof Operator.IndexJoin join) {
      return join.atom().variables().filter(known::contains).allMatch(leading::equals)
          && planner.profiles.source(join.atom()).skipsRepeats();
    }
    return operator instanceof Operator.Filter
        || operator instanceof Operator.Assign
        || operator instanceof Operator.Project;
  }
}
