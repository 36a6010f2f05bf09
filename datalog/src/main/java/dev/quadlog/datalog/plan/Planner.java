package dev.quadlog.datalog.plan;

import dev.quadlog.common.Cancellation;
import dev.quadlog.datalog.analysis.Dependencies;
import dev.quadlog.datalog.ast.Atom;
import dev.quadlog.datalog.ast.Definition;
import dev.quadlog.datalog.ast.Modifiers;
import dev.quadlog.datalog.ast.Names;
import dev.quadlog.datalog.ast.Output;
import dev.quadlog.datalog.ast.PredicateName;
import dev.quadlog.datalog.ast.Program;
import dev.quadlog.datalog.ast.Rule;
import dev.quadlog.datalog.ast.Variable;
import dev.quadlog.datalog.optimise.Domain;
import dev.quadlog.datalog.source.AccessPath;
import dev.quadlog.datalog.source.FactSources;
import dev.quadlog.datalog.table.Table;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * Plans the predicates of a rewritten program, from the outputs down. The threads of a run may ask
 * it for new plans, and then take turns.
 */
public final class Planner {

  /** Beyond this, readers share a table, or a plan could be exponential in the program. */
  private static final int MAX_EXPANSIONS = 12;

  /** An answer of at most this many rows is expected to stop early. */
  private static final long FEW_ROWS = 1000;

  /**
   * Work that precedes the first row then weighs this many times as much, which also bounds the
   * loss if it does not stop.
   */
  private static final double EARLY_WEIGHT = 8;

  private record TableKey(PredicateName predicate, List<Integer> keys, Set<Atom> holding) {}

  final Program program;
  final FactSources facts;
  final Cancellation cancellation;
  final Dependencies dependencies;
  final Map<PredicateName, Domain> domains;
  final Profiles profiles;
  final CostModel costs;
  final double upfrontWeight;
  private final boolean magic;
  private final Map<PredicateName, Long> uses;
  private final Map<PredicateName, Integer> expansions = new HashMap<>();
  private final Map<TableKey, Source> tables = new HashMap<>();
  private final Map<Atom, Source> copies = new HashMap<>();
  private final Map<Output, Pipeline> plans = new HashMap<>();

  public Planner(Program program, FactSources facts, boolean magic, Cancellation cancellation) {
    this.program = program;
    this.facts = facts;
    this.magic = magic;
    this.cancellation = cancellation;
    upfrontWeight = stopsEarly(program) ? EARLY_WEIGHT : 1;
    dependencies = new Dependencies(program);
    domains = Domain.all(program);
    uses = domains.isEmpty() ? Map.of() : program.uses();
    profiles = new Profiles(this);
    costs = new CostModel(this, Map.of(), Map.of(), Map.of());
  }

  private static boolean stopsEarly(Program program) {
    if (program.outputs().size() != 1) {
      return false;
    }
    Definition answer = program.definition(program.outputs().get(0).predicate());
    Modifiers modifiers = answer.modifiers();
    boolean few =
        answer.rules().stream().allMatch(rule -> rule.head().arity() == 0)
            || (modifiers.limit() <= FEW_ROWS - modifiers.offset() && modifiers.order().isEmpty());
    return few
        && program.rules().noneMatch(Rule::aggregates)
        && program.definitions().values().stream()
            .allMatch(other -> other.modifiers().order().isEmpty());
  }

  /** Whether its plans expect their reader to stop after a few rows. */
  public boolean stopsEarly() {
    return upfrontWeight > 1;
  }

  public boolean hasRecursion() {
    return program.definitions().keySet().stream().anyMatch(dependencies::isRecursive);
  }

  /**
   * The recursive predicates that the plans so far read whole, if they are expected to have so many
   * rows.
   */
  public synchronized Set<PredicateName> wholeRecursions(double leastRows) {
    return tables.keySet().stream()
        .filter(key -> key.keys().isEmpty())
        .map(TableKey::predicate)
        .filter(dependencies::isRecursive)
        .filter(
            name ->
                profiles.whole(program.definition(name).rules().get(0).head()).rows() >= leastRows)
        .collect(Collectors.toSet());
  }

  /**
   * A plan for a rule of a running fixpoint, from what is known by now.
   *
   * @param locals the tables of the fixpoint's predicates
   */
  public synchronized RulePlan replan(
      DeltaRule rule, Map<PredicateName, Table> locals, Feedback feedback) {
    profiles.forgetUnsteady();
    return measured(rule, locals, feedback.fanOuts())
        .plan(rule, (double) feedback.rows(), Profile.of(feedback.table()).distinct());
  }

  /** The cheapest way to run such a rule from another of its atoms, if one can be scanned. */
  public synchronized Optional<Reversal> reverse(
      DeltaRule delta, Map<PredicateName, Table> locals) {
    profiles.forgetUnsteady();
    Rule whole = delta.rule().with(delta.given().named(Reversal.RECENT));
    List<Reversal> candidates = new ArrayList<>();
    for (Atom atom : delta.rule().all(Atom.class)) {
      Table table = locals.get(atom.predicate());
      List<Variable> columns = atom.variables().toList();
      if (table != null) {
        DeltaRule rule = new DeltaRule(whole.without(atom), atom);
        RulePlan plan =
            measured(rule, locals, Map.of())
                .plan(rule, table.visible(), Profile.of(table).distinct());
        candidates.add(new Reversal(plan, new Source.Local(atom.predicate())));
      } else if (canCopy(atom) && Set.copyOf(columns).size() == columns.size()) {
        DeltaRule rule = new DeltaRule(whole.without(atom), Atom.of(atom.predicate(), columns));
        Profile profile = profiles.whole(atom);
        List<Double> values =
            atom.columns(Variable.class::isInstance).stream().map(profile::values).toList();
        candidates.add(
            new Reversal(
                measured(rule, locals, Map.of()).plan(rule, profile.rows(), values), copy(atom)));
      }
    }
    return candidates.stream().min(Comparator.comparingDouble(Reversal::work));
  }

  private RulePlanner measured(
      DeltaRule rule, Map<PredicateName, Table> locals, Map<Feedback.Lookup, Double> fanOuts) {
    Map<PredicateName, Profile> sizes = new HashMap<>();
    for (Atom atom : rule.rule().all(Atom.class)) {
      Table table = locals.get(atom.predicate());
      if (table != null) {
        sizes.put(atom.predicate(), Profile.of(table));
      }
    }
    return new RulePlanner(this, new CostModel(this, sizes, locals, fanOuts));
  }

  /** A pipeline without input whose leading columns are those of an output. */
  public synchronized Pipeline plan(Output output) {
    return plans.computeIfAbsent(output, this::planOutput);
  }

  private Pipeline planOutput(Output output) {
    Definition definition = program.definition(output.predicate());
    Atom atom = generalise(Atom.of(output.predicate(), Variable.columns(output.columns().size())));
    if (dependencies.isRecursive(atom.predicate()) || atom.arity() == 0) {
      List<Variable> columns = atom.variables().toList();
      Goal goal =
          new Goal(List.of(atom), Estimate.UNIT, columns, definition.bag() || atom.arity() > 0);
      return PipelineBuilder.build(this, costs, namesIn(atom), List.of(), goal);
    }
    return whole(atom, definition);
  }

  /** How to fill a table with all rows of a predicate that has rules. */
  public synchronized Source whole(PredicateName predicate) {
    return table(program.definition(predicate).rules().get(0).head(), List.of(), 1, Set.of());
  }

  /** The atom's predicate with a different variable in each column, named as its rules do. */
  Atom generalise(Atom atom) {
    List<Rule> rules = program.definition(atom.predicate()).rules();
    Names names = new Names(List.of());
    return Atom.of(
        atom.predicate(),
        (rules.isEmpty() ? atom : rules.get(0).head())
            .arguments().stream()
                .map(term -> term instanceof Variable v ? names.like(v) : names.variable("Value"))
                .toList());
  }

  /**
   * Whether it is a domain that several rules may read whole, so that one table should serve them.
   */
  boolean sharesDomain(Atom atom) {
    return upfrontWeight == 1
        && domains.containsKey(atom.predicate())
        && uses.getOrDefault(atom.predicate(), 0L) > 1;
  }

  boolean mayExpand(Atom atom) {
    return expansions.getOrDefault(atom.predicate(), 0) < MAX_EXPANSIONS;
  }

  void noteExpansion(Atom atom) {
    expansions.merge(atom.predicate(), 1, Integer::sum);
  }

  /** The rules of a goal's only atom, planned on its reader's rows. */
  Operator.Union union(List<Variable> input, Goal call, Names variables) {
    Atom atom = (Atom) call.body().get(0);
    List<Rule> rules = program.definition(atom.predicate()).rules();
    List<Pipeline> branches = new ArrayList<>();
    List<Atom> given = rules.stream().filter(Rule::isFact).map(Rule::head).toList();
    if (!given.isEmpty()) {
      Operator join = new Operator.HashJoin(atom, new Source.Facts(given), AccessPath.Yield.ALL);
      double rows = input.isEmpty() ? given.size() : call.start().rows();
      branches.add(
          new Pipeline(
              input,
              List.of(new Pipeline.Stage(join, call.output(), rows)),
              Pipeline.Duplicates.ANY));
    }
    for (Rule rule : rules) {
      if (!rule.isFact()) {
        Goal goal =
            new Goal(
                rule.unfold(atom, variables),
                call.start(),
                call.output(),
                call.counted(),
                call.weighed(),
                call.holding());
        branches.add(PipelineBuilder.build(this, costs, variables, input, goal));
      }
    }
    return new Operator.Union(atom, branches);
  }

  /**
   * A table of a derived atom's predicate.
   *
   * @param asked how many different keys the reader expects to have
   * @param holding atoms of domains that hold for the reader's rows
   */
  Source table(Atom call, List<Integer> keys, double asked, Set<Atom> holding) {
    Atom atom = generalise(call);
    boolean recursive = dependencies.isRecursive(atom.predicate());
    Set<Atom> forKeys = new HashSet<>();
    for (int column : recursive ? List.<Integer>of() : keys) {
      domains.keySet().stream()
          .filter(domain -> holding.contains(Atom.of(domain, call.argument(column))))
          .forEach(domain -> forKeys.add(Atom.of(domain, atom.argument(column))));
    }
    TableKey key = new TableKey(call.predicate(), keys, forKeys);
    Source source = tables.get(key);
    if (source == null) {
      Definition definition = program.definition(atom.predicate());
      if (recursive) {
        source =
            magic || keys.isEmpty()
                ? new FixpointPlanner(this).plan(atom, keys)
                : whole(call.predicate());
      } else if (definition.isOpaque()) {
        source = new Source.Derived(keys, whole(atom, definition), false);
      } else {
        Pipeline rules = rules(atom, key, asked, definition.bag());
        source = new Source.Derived(keys, rules, !definition.bag() && !rules.unique());
      }
      tables.put(key, source);
    }
    return source;
  }

  /** A table of the values that a stored atom gives its variables, which are all different. */
  Source copy(Atom atom) {
    List<Variable> columns = atom.variables().toList();
    return copies.computeIfAbsent(
        anonymous(atom),
        unused -> {
          Operator scan = read(atom, columns, columns, List.of());
          return new Source.Derived(
              List.of(), Pipeline.of(scan, columns, profiles.whole(atom).rows()), false);
        });
  }

  /** The join with a stored atom, in the way that its source prefers. */
  Operator.IndexJoin read(
      Atom atom, List<Variable> free, List<Variable> wanted, List<Variable> answer) {
    return new Operator.IndexJoin(atom, profiles.source(atom).access(free, wanted, answer), null);
  }

  /** Whether all facts of an atom can be read into memory once, to serve from there. */
  boolean canCopy(Atom atom) {
    return atom.isStored()
        && profiles.source(atom).isSteady()
        && profiles.source(atom).inputs().isEmpty();
  }

  boolean hasCopy(Atom atom) {
    return !copies.isEmpty() && copies.containsKey(anonymous(atom));
  }

  private static Atom anonymous(Atom atom) {
    Variable any = new Variable("_");
    return atom.substitute(variable -> any);
  }

  /** All rows of a predicate that is not recursive, each as often as it belongs. */
  private Pipeline whole(Atom atom, Definition definition) {
    Pipeline rows =
        rules(atom, new TableKey(atom.predicate(), List.of(), Set.of()), 1, definition.bag());
    Modifiers modifiers = definition.modifiers();
    if (!modifiers.order().isEmpty()
        && firstRows(modifiers) != Modifiers.NO_LIMIT
        && definition.rules().size() == 1
        && !definition.rules().get(0).aggregates()) {
      Names variables = namesIn(atom);
      Goal goal =
          new Goal(
              definition.rules().get(0).unfold(atom, variables),
              Estimate.UNIT,
              rows.output(),
              definition.bag());
      rows =
          FirstRows.plan(
              this, variables, goal, rows, modifiers.order().get(0), firstRows(modifiers));
    }
    return modify(definition.bag() ? rows : rows.distinct(), modifiers);
  }

  /** How many of the sorted rows the other modifiers need. */
  private static long firstRows(Modifiers modifiers) {
    return modifiers.unique().isEmpty() && modifiers.partition().isEmpty()
        ? modifiers.offset() + Math.min(modifiers.limit(), Long.MAX_VALUE - modifiers.offset())
        : Modifiers.NO_LIMIT;
  }

  private Pipeline rules(Atom atom, TableKey key, double asked, boolean counted) {
    List<Variable> columns = atom.variables().toList();
    List<Variable> input = key.keys().stream().map(columns::get).toList();
    // Other readers may ask for more than the first.
    double count =
        key.keys().stream()
            .mapToDouble(column -> Math.max(asked, Math.sqrt(profiles.whole(atom).values(column))))
            .max()
            .orElse(1);
    Goal call =
        new Goal(List.of(atom), Estimate.of(count, input), columns, counted, false, key.holding());
    Operator.Union union = union(input, call, namesIn(atom));
    if (union.branches().size() == 1) {
      return union.branches().get(0);
    }
    double rows = union.branches().stream().mapToDouble(Pipeline::rows).sum();
    return new Pipeline(
        input, List.of(new Pipeline.Stage(union, columns, rows)), Pipeline.Duplicates.ANY);
  }

  private static Pipeline modify(Pipeline rows, Modifiers modifiers) {
    Pipeline result = rows;
    List<Variable> columns = rows.output();
    if (!modifiers.order().isEmpty()) {
      long first = firstRows(modifiers);
      result =
          Pipeline.of(
              new Operator.Sort(result, modifiers.order(), first),
              columns,
              Math.min(rows.rows(), (double) first));
    }
    if (!modifiers.unique().isEmpty()) {
      result =
          result.then(
              new Operator.Distinct(modifiers.unique().stream().map(columns::get).toList(), true));
    }
    if (modifiers.offset() > 0 || modifiers.limit() != Modifiers.NO_LIMIT) {
      Operator slice =
          new Operator.Slice(
              result,
              modifiers.partition().stream().map(columns::get).toList(),
              modifiers.offset(),
              modifiers.limit());
      result = Pipeline.of(slice, columns, Math.min(rows.rows(), (double) modifiers.limit()));
    }
    return result;
  }

  private static Names namesIn(Atom atom) {
    return Names.in(Rule.of(atom));
  }
}
