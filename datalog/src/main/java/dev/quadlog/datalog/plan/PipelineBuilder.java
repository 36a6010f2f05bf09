package dev.quadlog.datalog.plan;

import dev.quadlog.datalog.analysis.Components;
import dev.quadlog.datalog.ast.Aggregation;
import dev.quadlog.datalog.ast.Atom;
import dev.quadlog.datalog.ast.Constant;
import dev.quadlog.datalog.ast.Equality;
import dev.quadlog.datalog.ast.Literal;
import dev.quadlog.datalog.ast.Names;
import dev.quadlog.datalog.ast.Negation;
import dev.quadlog.datalog.ast.OuterJoin;
import dev.quadlog.datalog.ast.Reference;
import dev.quadlog.datalog.ast.Term;
import dev.quadlog.datalog.ast.Variable;
import dev.quadlog.datalog.source.AccessPath;
import dev.quadlog.datalog.source.FactSource;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.stream.Stream;

/** Turns an ordered body into operators, and drops each variable after its last use. */
final class PipelineBuilder {
  private final Planner planner;
  private final CostModel costs;
  private final Names variables;
  private final List<Variable> input;
  private final Goal goal;
  private final List<Pipeline.Stage> stages = new ArrayList<>();
  private List<Variable> layout;
  private Estimate estimate;

  /** Atoms of domains that hold for the rows so far, and so need no test. */
  private final Set<Atom> holding;

  /** The variables that are read after the literal at hand. */
  private Set<Variable> live = Set.of();

  /** The duplicates as of the last stage that drops some. */
  private Pipeline.Duplicates settled = Pipeline.Duplicates.NONE;

  /** Whether duplicates may have arisen since then. */
  private boolean repeats;

  /** Whether this is the inside of an {@link Operator.Apply}, which stops at a match itself. */
  private boolean answersApply;

  private PipelineBuilder(
      Planner planner, CostModel costs, Names variables, List<Variable> input, Goal goal) {
    this.planner = planner;
    this.costs = costs;
    this.variables = variables;
    this.input = input;
    this.goal = goal;
    layout = input;
    estimate = goal.start();
    holding = new HashSet<>(goal.holding());
  }

  /** Plans a goal whose rows come with the columns of {@code input}. */
  static Pipeline build(
      Planner planner, CostModel costs, Names variables, List<Variable> input, Goal goal) {
    if (goal.body().stream().anyMatch(Aggregation.class::isInstance)) {
      return Aggregates.plan(planner, costs, variables, input, goal);
    }
    Map<Variable, Constant> padding = goal.padding();
    BiFunction<List<Variable>, Goal, Pipeline> joins =
        (columns, part) -> new PipelineBuilder(planner, costs, variables, columns, part).build();
    Goal rest = goal.without(padding);
    Pipeline core = joins.apply(input, rest);
    if (input.isEmpty() && goal.start().rows() <= 1) {
      core = Cycles.plan(planner, variables, rest, core, joins);
    }
    return padding.isEmpty() ? core : core.then(new Operator.Project(padding), goal.output());
  }

  private Pipeline build() {
    List<Literal> body = new ArrayList<>();
    for (Literal literal : goal.body()) {
      body.add(literal instanceof Atom atom ? withoutRepeats(atom, body) : literal);
    }
    List<CostModel.Move> moves =
        new ArrayList<>(
            JoinOrder.find(
                    new Goal(
                        body, estimate, goal.output(), goal.counted(), goal.weighed(), Set.of()),
                    costs)
                .orElseThrow(() -> new IllegalStateException("no order can run " + body))
                .moves());
    live = Components.variables(body);
    live.addAll(goal.output());
    if (!goal.counted() && !live.containsAll(layout) && !moves.isEmpty()) {
      // Rows that differ only in what nothing reads are then reduced before they are joined.
      add(new Operator.Project(Map.of()), List.of(), estimate.rows());
    }
    boolean closing = false;
    for (int i = 0; i < moves.size(); i++) {
      CostModel.Move move = moves.get(i);
      if (move.literal() instanceof Atom atom && holding.contains(atom)) {
        continue;
      }
      Set<Variable> needed = new HashSet<>(goal.output());
      moves.subList(i + 1, moves.size()).forEach(m -> m.literal().variables().forEach(needed::add));
      if (repeats && !goal.counted() && !closing && move.literal() instanceof Reference) {
        settled = Pipeline.Duplicates.LEAKED;
        stages.add(
            new Pipeline.Stage(new Operator.Distinct(layout, false), layout, estimate.rows()));
        repeats = false;
      }
      live = needed;
      boolean opening = Intersections.pair(planner, layout, moves, i);
      int before = stages.size();
      add(move);
      if (stages.size() == before + 1) {
        noteLookup(move.literal());
      }
      learn(move.literal());
      if (closing) {
        intersect((Atom) moves.get(i - 1).literal(), (Atom) move.literal());
      }
      closing = opening;
      estimate = move.after();
    }
    if (!layout.equals(goal.output())) {
      live = Set.copyOf(goal.output());
      add(new Operator.Project(Map.of()), List.of(), estimate.rows());
    }
    return new Pipeline(input, List.copyOf(stages), repeats ? Pipeline.Duplicates.ANY : settled);
  }

  /** Marks the last stage as the one that runs a literal. */
  private void noteLookup(Literal literal) {
    Pipeline.Stage last = stages.remove(stages.size() - 1);
    stages.add(
        new Pipeline.Stage(
            last.operator(), last.output(), last.rows(), Feedback.Lookup.of(literal, estimate)));
  }

  /** Notes the domains that a literal's variables are in, once it has run. */
  private void learn(Literal passed) {
    List<Variable> bound = passed.variables().toList();
    planner.domains.forEach(
        (name, domain) -> {
          if (passed instanceof Atom atom && !costs.isLocal(atom)) {
            bound.stream()
                .filter(v -> domain.has(v, atom))
                .forEach(v -> holding.add(Atom.of(name, v)));
          } else if (passed instanceof Equality same && same.value() instanceof Variable) {
            List<Atom> both = bound.stream().map(v -> Atom.of(name, v)).toList();
            if (!Collections.disjoint(holding, both)) {
              holding.addAll(both);
            }
          }
        });
  }

  /** Makes one stage of the last two, which are the joins with these atoms. */
  private void intersect(Atom binding, Atom testing) {
    int start = stages.size() - 2;
    List<Pipeline.Stage> joins = stages.subList(start, stages.size());
    Pipeline.Stage both =
        Intersections.fuse(
            planner, start == 0 ? input : stages.get(start - 1).output(), binding, testing, joins);
    joins.clear();
    stages.add(both);
  }

  private Atom withoutRepeats(Atom atom, List<Literal> equalities) {
    Set<Term> seen = new HashSet<>();
    List<Term> arguments = new ArrayList<>();
    for (Term term : atom.arguments()) {
      arguments.add(term instanceof Constant || seen.add(term) ? term : alias(term, equalities));
    }
    return new Atom(atom.predicate(), arguments);
  }

  private Variable alias(Term term, List<Literal> equalities) {
    Variable alias = variables.variable("Same");
    equalities.add(new Equality(alias, term));
    return alias;
  }

  private void add(CostModel.Move move) {
    Literal literal = move.literal();
    double rows = move.after().rows();
    Restriction ranges = move.ranges();
    if (ranges != null) {
      scan(ranges, rows);
    } else if (literal instanceof Atom atom) {
      join(atom, move);
    } else if (literal instanceof Negation negation) {
      add(apply(Operator.Mode.ANTI, negation.atom(), List.of()), List.of(), rows);
    } else if (literal instanceof OuterJoin join) {
      outerJoin(join, rows);
    } else if (literal instanceof Equality e && e.target() instanceof Variable v && isFree(v)) {
      add(new Operator.Assign(v, e.value()), List.of(v), rows);
    } else if (literal instanceof Equality e && e.value() instanceof Variable v && isFree(v)) {
      add(new Operator.Assign(v, e.target()), List.of(v), rows);
    } else {
      add(new Operator.Filter(literal), List.of(), rows);
    }
  }

  private void join(Atom atom, CostModel.Move move) {
    List<Variable> free = atom.variables().filter(this::isFree).toList();
    List<Variable> wanted = free.stream().filter(live::contains).toList();
    boolean bag = planner.program.definition(atom.predicate()).bag();
    boolean firstOnly = goal.counted() ? free.isEmpty() && !bag : wanted.isEmpty();
    boolean once = firstOnly || (wanted.equals(free) && !bag);
    Operator operator;
    if (move.access() == CostModel.Access.TABLE) {
      AccessPath.Yield matches =
          firstOnly
              ? AccessPath.Yield.FIRST
              : goal.weighed() && wanted.isEmpty() ? AccessPath.Yield.COUNT : AccessPath.Yield.ALL;
      operator = hashJoin(atom, move.keys(), matches);
    } else if (move.access() == CostModel.Access.INDEX) {
      FactSource source = planner.profiles.source(atom);
      Optional<Variable> order =
          Optional.ofNullable(move.after().order())
              .filter(v -> wanted.contains(v) && free.size() == atom.variables().count());
      AccessPath path =
          path(
              atom,
              wanted,
              told ->
                  order
                      .flatMap(v -> source.sortedOn(v, told))
                      .orElseGet(() -> source.access(free, told, goal.output())));
      once = givesOnce(atom, path, wanted);
      operator = new Operator.IndexJoin(atom, path, null);
    } else if (firstOnly && (goal.counted() || !answersApply)) {
      operator = apply(Operator.Mode.SEMI, atom, List.of());
    } else {
      Operator.Union union = expand(atom, layoutAfter(wanted));
      once = union.branches().size() == 1 && union.branches().get(0).unique();
      operator = union;
    }
    repeats |= !once;
    add(operator, wanted, move.after().rows());
  }

  /** Reads the ranges of an atom that some conditions leave, and then tests those. */
  private void scan(Restriction ranges, double rows) {
    Atom atom = ranges.atom();
    Variable variable = ranges.variable();
    Set<Variable> afterwards = live;
    live = new HashSet<>(afterwards);
    live.add(variable);
    List<Variable> wanted = atom.variables().filter(live::contains).toList();
    AccessPath path =
        path(
            atom,
            wanted,
            told -> planner.profiles.source(atom).sortedOn(variable, told).orElseThrow());
    boolean samples = path.weighs() && atom.variables().noneMatch(afterwards::contains);
    Scan scan =
        new Scan(
            variable, Restriction.expressions(ranges.conditions()), Scan.Direction.ANY, samples);
    repeats |= !givesOnce(atom, path, wanted);
    add(
        new Operator.IndexJoin(atom, path, scan),
        wanted,
        rows * ranges.selectivity().possible() / Math.max(1e-9, ranges.share()));
    for (int i = 0; i < ranges.conditions().size(); i++) {
      live = i + 1 < ranges.conditions().size() ? live : afterwards;
      add(new Operator.Filter(ranges.conditions().get(i)), List.of(), rows);
    }
  }

  /**
   * A path that tells the wanted variables apart, and counts or lists the rest if each solution
   * matters.
   */
  private AccessPath path(
      Atom atom, List<Variable> wanted, Function<List<Variable>, AccessPath> choice) {
    List<Variable> free = atom.variables().filter(this::isFree).toList();
    if (!goal.counted() || wanted.equals(free)) {
      return choice.apply(wanted);
    }
    return goal.weighed() && planner.profiles.source(atom).canWeigh()
        ? choice.apply(wanted).weighing()
        : choice.apply(free);
  }

  /** Whether a row gets each combination of the wanted variables at most once. */
  private boolean givesOnce(Atom atom, AccessPath path, List<Variable> wanted) {
    long free = atom.variables().filter(this::isFree).count();
    boolean skips =
        path.width() == path.prefix() + wanted.size() && path.prefix() + free == atom.arity();
    return wanted.size() == free || (skips && planner.profiles.source(atom).skipsRepeats());
  }

  private Operator hashJoin(Atom atom, List<Integer> keys, AccessPath.Yield matches) {
    if (atom.isStored()) {
      Atom copy = Atom.of(atom.predicate(), atom.variables().toList());
      return new Operator.HashJoin(copy, planner.copy(atom), matches);
    }
    Source source =
        costs.isLocal(atom)
            ? new Source.Local(atom.predicate())
            : planner.table(atom, keys, estimate.combinations(atom.arguments(keys)), holding);
    return new Operator.HashJoin(atom, source, matches);
  }

  private Operator.Union expand(Atom atom, List<Variable> output) {
    planner.noteExpansion(atom);
    return planner.union(
        layout,
        new Goal(List.of(atom), estimate, output, goal.counted(), goal.weighed(), holding),
        variables);
  }

  private void outerJoin(OuterJoin join, double rows) {
    List<Literal> checks = new ArrayList<>();
    List<Term> arguments = new ArrayList<>(join.inputs());
    List<Variable> outputs = new ArrayList<>();
    for (Term term : join.outputs()) {
      outputs.add(
          term instanceof Variable v && isFree(v) && !outputs.contains(v)
              ? v
              : alias(term, checks));
    }
    arguments.addAll(outputs);
    Set<Variable> afterwards = live;
    live = Components.variables(checks);
    live.addAll(afterwards);
    List<Variable> wanted = outputs.stream().filter(live::contains).toList();
    Operator.Apply apply =
        apply(Operator.Mode.OUTER, new Atom(join.atom().predicate(), arguments), wanted);
    repeats |= !apply.inner().unique();
    add(apply, wanted, rows);
    for (int i = 0; i < checks.size(); i++) {
      live = Components.variables(checks.subList(i + 1, checks.size()));
      live.addAll(afterwards);
      add(new Operator.Filter(checks.get(i)), List.of(), rows);
    }
  }

  private Operator.Apply apply(Operator.Mode mode, Atom atom, List<Variable> wanted) {
    Variable tag = variables.variable("Row");
    List<Variable> given =
        Stream.concat(Stream.of(tag), atom.variables().filter(layout::contains).distinct())
            .toList();
    List<Variable> output = Stream.concat(Stream.of(tag), wanted.stream()).toList();
    Estimate start =
        estimate
            .with(estimate.rows(), 0, Map.of(tag, estimate.rows()))
            .keep(given::contains, false);
    boolean counted = mode == Operator.Mode.OUTER && goal.counted();
    Goal inner =
        new Goal(List.of(atom), start, output, counted, counted && goal.weighed(), holding);
    PipelineBuilder builder = new PipelineBuilder(planner, costs, variables, given, inner);
    builder.answersApply = true;
    return new Operator.Apply(mode, builder.build());
  }

  private boolean isFree(Variable variable) {
    return !layout.contains(variable);
  }

  private void add(Operator operator, List<Variable> added, double rows) {
    repeats |= !live.containsAll(layout);
    layout = layoutAfter(added);
    stages.add(new Pipeline.Stage(operator, layout, rows));
  }

  /** The wanted variables come first and in their order, so that the end needs no projection. */
  private List<Variable> layoutAfter(List<Variable> added) {
    Set<Variable> bound = new LinkedHashSet<>(layout);
    bound.addAll(added);
    return Stream.concat(goal.output().stream().filter(bound::contains), bound.stream())
        .filter(live::contains)
        .distinct()
        .toList();
  }
}
