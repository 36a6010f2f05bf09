package dev.quadlog.datalog.plan;

import dev.quadlog.datalog.ast.Aggregation;
import dev.quadlog.datalog.ast.Atom;
import dev.quadlog.datalog.ast.Constant;
import dev.quadlog.datalog.ast.Definition;
import dev.quadlog.datalog.ast.Expression;
import dev.quadlog.datalog.ast.Literal;
import dev.quadlog.datalog.ast.Names;
import dev.quadlog.datalog.ast.PredicateName;
import dev.quadlog.datalog.ast.Rule;
import dev.quadlog.datalog.ast.Variable;
import dev.quadlog.datalog.optimise.MagicSets;
import dev.quadlog.datalog.source.FactSource;
import dev.quadlog.datalog.source.Selectivity;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The profiles of stored atoms from the store's statistics, and of predicates from their rules. */
final class Profiles {
  /** Nothing cheap tells the size of a fixpoint, so it is taken as a multiple of its base. */
  private static final double RECURSION_GROWTH = 50;

  private static final double RECURSION_ROW_COST = 20;

  /** What a row costs on demand, as a multiple, if the rules ask for no further keys. */
  private static final double DEMAND_OVERHEAD = 1.5;

  private static final double UNKNOWN_ROWS = 1000;

  /** Requests are rounded to powers of this, so that few need planning. */
  private static final double STEP = 16;

  /**
   * Among the columns of a request, these stand for no known order and for that of some other
   * variable.
   */
  private static final int UNKNOWN_ORDER = -2;

  private static final int OTHER_ORDER = -1;

  private record Request(PredicateName predicate, List<Integer> keys, long magnitude, int order) {}

  private final Planner planner;
  private final Map<Atom, FactSource> sources = new HashMap<>();
  private final Map<Atom, Profile> stored = new HashMap<>();
  private final Map<Request, Profile> derived = new HashMap<>();
  private final Map<List<Object>, Selectivity> selectivities = new HashMap<>();

  Profiles(Planner planner) {
    this.planner = planner;
  }

  /** All rows that an atom reads. Those of a stored atom match its constants. */
  Profile whole(Atom atom) {
    return atom.isStored()
        ? stored.computeIfAbsent(atom, this::measure)
        : keyed(atom, List.of(), 1);
  }

  FactSource source(Atom atom) {
    return sources.computeIfAbsent(atom, planner.facts::of);
  }

  Selectivity selectivity(Atom atom, Variable variable, List<Expression> conditions) {
    return selectivities.computeIfAbsent(
        List.of(atom, conditions), unused -> source(atom).selectivity(variable, conditions));
  }

  /** Has the sources that change measured again. */
  void forgetUnsteady() {
    sources.values().removeIf(source -> !source.isSteady());
    stored.keySet().retainAll(sources.keySet());
  }

  /** About how many different values the rules of a recursion can take from outside it. */
  double domain(Set<PredicateName> component) {
    double values = 1;
    for (PredicateName member : component) {
      for (Rule rule : planner.program.definition(member).rules()) {
        for (Atom atom : rule.all(Atom.class)) {
          if (!component.contains(atom.predicate())) {
            Profile profile = whole(atom);
            for (int column = 0; column < atom.arity(); column++) {
              values = Math.max(values, profile.values(column));
            }
          }
        }
      }
    }
    return values;
  }

  private Profile measure(Atom atom) {
    FactSource source = source(atom);
    List<Integer> open = atom.columns(Variable.class::isInstance);
    double rows = source.rows();
    double[] distinct = new double[atom.arity()];
    for (int column : open) {
      distinct[column] = Math.min(rows, source.distinct(column));
    }
    if (!source.isSteady() && !open.isEmpty()) {
      // What is small now must not be planned as a cross product.
      rows += UNKNOWN_ROWS;
      open.forEach(column -> distinct[column] += UNKNOWN_ROWS);
    }
    return new Profile(
        rows, rows, Arrays.stream(distinct).map(n -> Math.max(1, n)).boxed().toList());
  }

  /** The rows of a derived predicate for {@code count} combinations of values in its keys. */
  Profile keyed(Atom atom, List<Integer> keys, double count) {
    return keyed(atom, keys, count, null);
  }

  /** Likewise for values that come in the order of a variable. */
  Profile keyed(Atom atom, List<Integer> keys, double count, @Nullable Variable sortedBy) {
    int order =
        sortedBy == null || keys.isEmpty() ? UNKNOWN_ORDER : atom.arguments().indexOf(sortedBy);
    long magnitude = keys.isEmpty() ? 0 : Math.round(Math.log(Math.max(1, count)) / Math.log(STEP));
    Request request = new Request(atom.predicate(), keys, Math.min(magnitude, 7), order);
    double rounded = Math.pow(STEP, (double) request.magnitude());
    Profile profile = derived.get(request);
    if (profile == null) {
      Atom general = planner.generalise(atom);
      profile =
          planner.dependencies.isRecursive(atom.predicate())
              ? recursive(general, keys, rounded)
              : union(general, planner.program.definition(atom.predicate()), keys, rounded, order);
      derived.put(request, profile);
    }
    return profile.scale(count / rounded);
  }

  private Profile recursive(Atom atom, List<Integer> keys, double count) {
    if (!keys.isEmpty()) {
      Profile whole = whole(atom);
      double rows = count * whole.rows() / keys.stream().mapToDouble(whole::values).max().orElse(1);
      boolean spreads =
          !MagicSets.apply(
                  planner.program,
                  planner.dependencies.component(atom.predicate()),
                  atom.predicate(),
                  keys)
              .demands()
              .isEmpty();
      double overhead = spreads ? 1 / FixpointPlanner.DEMAND_SHARE : DEMAND_OVERHEAD;
      return new Profile(rows, overhead * RECURSION_ROW_COST * rows, whole.distinct());
    }
    Set<PredicateName> component = planner.dependencies.component(atom.predicate());
    List<Rule> exits =
        planner.program.definition(atom.predicate()).rules().stream()
            .filter(
                r -> r.all(Atom.class).stream().noneMatch(a -> component.contains(a.predicate())))
            .toList();
    Profile base = union(atom, Definition.of(exits), keys, 1, UNKNOWN_ORDER);
    // A few facts may well start a walk through all the data.
    double least =
        base.rows() < UNKNOWN_ROWS
            ? Math.min(
                UNKNOWN_ROWS,
                exits.stream().allMatch(Rule::isFact) ? UNKNOWN_ROWS : domain(component))
            : 1;
    List<Double> distinct =
        IntStream.range(0, atom.arity())
            .mapToObj(
                column ->
                    Math.max(isHandedOn(atom.predicate(), column) ? 1 : least, base.values(column)))
            .toList();
    double rows =
        new Profile(Math.max(least, base.rows()) * RECURSION_GROWTH, 0, distinct).asSet().rows();
    return new Profile(rows, base.cost() + RECURSION_ROW_COST * rows, distinct);
  }

  /** Whether a recursion only copies a column, whose values are then those of its exit rules. */
  private boolean isHandedOn(PredicateName predicate, int column) {
    return planner.dependencies.component(predicate).size() == 1
        && planner.program.definition(predicate).rules().stream()
            .allMatch(
                rule ->
                    rule.all(Atom.class).stream()
                        .filter(atom -> atom.predicate().equals(predicate))
                        .allMatch(
                            atom -> atom.argument(column).equals(rule.head().argument(column))));
  }

  private Profile union(
      Atom atom, Definition definition, List<Integer> keys, double count, int order) {
    List<Variable> columns = atom.variables().toList();
    Estimate start =
        Estimate.of(count, keys.stream().map(columns::get).toList())
            .sortedBy(
                order == UNKNOWN_ORDER
                    ? null
                    : order == OTHER_ORDER ? new Variable("_") : columns.get(order));
    List<Atom> facts = definition.rules().stream().filter(Rule::isFact).map(Rule::head).toList();
    double[] distinct = new double[atom.arity()];
    Arrays.setAll(
        distinct, i -> (double) facts.stream().map(f -> f.argument(i)).distinct().count());
    double rows = facts.size();
    double cost = facts.isEmpty() ? 0 : rows + count;
    for (Rule rule : definition.rules()) {
      if (rule.isFact()) {
        continue;
      }
      List<Literal> body =
          rule.unfold(atom, new Names(columns.stream().map(Variable::name).toList()));
      List<Variable> wanted = new ArrayList<>(columns);
      new Rule(atom, body).all(Aggregation.class).forEach(fold -> wanted.remove(fold.result()));
      body.removeIf(Aggregation.class::isInstance);
      Goal goal = new Goal(body, start, wanted, definition.counts(rule));
      Map<Variable, Constant> padding = goal.padding();
      Optional<Estimate> end =
          JoinOrder.find(goal.without(padding), planner.costs).map(JoinOrder.Order::end);
      if (end.isEmpty()) {
        return new Profile(
            UNKNOWN_ROWS, Double.POSITIVE_INFINITY, Collections.nCopies(atom.arity(), 1.0));
      }
      Estimate result = end.get();
      rows += rule.aggregates() ? result.combinations(result.bound()) : result.rows();
      cost += result.cost();
      Arrays.setAll(
          distinct,
          i ->
              Math.max(
                  distinct[i],
                  padding.containsKey(columns.get(i)) ? 1 : result.values(columns.get(i))));
    }
    rows = Math.min(rows, (double) definition.modifiers().limit());
    Profile profile = new Profile(rows, cost, Arrays.stream(distinct).boxed().toList());
    return definition.bag() ? profile : profile.asSet();
  }
}
