package dev.quadlog.datalog.plan;

import dev.quadlog.common.Cancellation;
import dev.quadlog.datalog.analysis.Dependencies;
import dev.quadlog.datalog.ast.Atom;
import dev.quadlog.datalog.ast.Definition;
import dev.quadlog.datalog.ast.Modifiers;
import dev.quadlog.datalog.ast.Names;
import dev.quadlog.datalog.ast.Output;
import dev.quadlog.datalog.ast.Program;
import dev.quadlog.datalog.ast.Rule;
import dev.quadlog.datalog.ast.Variable;
import dev.quadlog.datalog.term.StoredFacts;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Plans the predicates of a rewritten program, from the outputs down. */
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

  private record TableKey(String predicate, List<Integer> keys) {}

  final Program program;
  final StoredFacts facts;
  final Cancellation cancellation;
  final Dependencies dependencies;
  final Profiles profiles;
  final CostModel costs;
  final double upfrontWeight;
  private final boolean magic;
  private final Map<String, Integer> expansions = new HashMap<>();
  private final Map<TableKey, Source> tables = new HashMap<>();

  public Planner(Program program, StoredFacts facts, boolean magic, Cancellation cancellation) {
    this.program = program;
    this.facts = facts;
    this.magic = magic;
    this.cancellation = cancellation;
    upfrontWeight = stopsEarly(program) ? EARLY_WEIGHT : 1;
    dependencies = new Dependencies(program);
    profiles = new Profiles(this);
    costs = new CostModel(this, Map.of());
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

  /** A pipeline without input whose leading columns are those of an output. */
  public Pipeline plan(Output output) {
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
  public Source whole(String predicate) {
    return table(program.definition(predicate).rules().get(0).head(), List.of());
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

  boolean mayExpand(Atom atom) {
    return expansions.getOrDefault(atom.predicate(), 0) < MAX_EXPANSIONS;
  }

  void noteExpansion(Atom atom) {
    expansions.merge(atom.predicate(), 1, Integer::sum);
  }

  /** The rules of an atom's predicate, planned on its reader's rows. */
  Operator.Union union(
      Atom atom,
      List<Variable> input,
      Estimate start,
      List<Variable> output,
      boolean counted,
      Names variables) {
    List<Rule> rules = program.definition(atom.predicate()).rules();
    List<Pipeline> branches = new ArrayList<>();
    List<Atom> given = rules.stream().filter(Rule::isFact).map(Rule::head).toList();
    if (!given.isEmpty()) {
      Operator join = new Operator.HashJoin(atom, new Source.Facts(given), false);
      double rows = input.isEmpty() ? given.size() : start.rows();
      branches.add(
          new Pipeline(
              input, List.of(new Pipeline.Stage(join, output, rows)), Pipeline.Duplicates.ANY));
    }
    for (Rule rule : rules) {
      if (!rule.isFact()) {
        Goal goal = new Goal(rule.unfold(atom, variables), start, output, counted);
        branches.add(PipelineBuilder.build(this, costs, variables, input, goal));
      }
    }
    return new Operator.Union(atom, branches);
  }

  /** A table of a derived atom's predicate. */
  Source table(Atom call, List<Integer> keys) {
    TableKey key = new TableKey(call.predicate(), keys);
    Source source = tables.get(key);
    if (source == null) {
      Atom atom = generalise(call);
      Definition definition = program.definition(atom.predicate());
      if (dependencies.isRecursive(atom.predicate())) {
        source =
            magic || keys.isEmpty()
                ? new FixpointPlanner(this).plan(atom, keys)
                : table(call, List.of());
      } else if (definition.isOpaque()) {
        source = new Source.Derived(keys, whole(atom, definition), false);
      } else {
        Pipeline rules = rules(atom, keys, definition.bag());
        source = new Source.Derived(keys, rules, !definition.bag() && !rules.unique());
      }
      tables.put(key, source);
    }
    return source;
  }

  /** A table of the values that a stored atom gives its variables. */
  Source copy(Atom atom) {

    List<Variable> columns = atom.variables().toList();
    Operator scan = IndexChoice.choose(atom, facts.relations(atom), columns, columns, List.of());
    return new Source.Derived(
        List.of(), Pipeline.of(scan, columns, profiles.whole(atom).rows()), false);
  }

  /** All rows of a predicate that is not recursive, each as often as it belongs. */
  private Pipeline whole(Atom atom, Definition definition) {
    Pipeline rows = rules(atom, List.of(), definition.bag());
    return modify(definition.bag() ? rows : rows.distinct(), definition.modifiers());
  }

  private Pipeline rules(Atom atom, List<Integer> keys, boolean counted) {
    List<Variable> columns = atom.variables().toList();
    List<Variable> input = keys.stream().map(columns::get).toList();
    Profile whole = profiles.whole(atom);
    // Readers ask for keys when they need fewer than all.
    double asked = keys.stream().mapToDouble(key -> Math.sqrt(whole.values(key))).max().orElse(1);
    Operator.Union union =
        union(atom, input, Estimate.of(asked, input), columns, counted, namesIn(atom));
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
    long end =
        modifiers.offset() + Math.min(modifiers.limit(), Long.MAX_VALUE - modifiers.offset());
    if (!modifiers.order().isEmpty()) {
      long first =
          modifiers.unique().isEmpty() && modifiers.partition().isEmpty()
              ? end
              : Modifiers.NO_LIMIT;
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
