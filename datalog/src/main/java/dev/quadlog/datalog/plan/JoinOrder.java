package dev.quadlog.datalog.plan;

import static java.util.Objects.requireNonNull;

import dev.quadlog.datalog.analysis.Safety;
import dev.quadlog.datalog.ast.Atom;
import dev.quadlog.datalog.ast.Condition;
import dev.quadlog.datalog.ast.Literal;
import dev.quadlog.datalog.ast.Negation;
import dev.quadlog.datalog.ast.Reference;
import dev.quadlog.datalog.ast.Rule;
import dev.quadlog.datalog.ast.Variable;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Orders a body by dynamic programming over its subsets. Only the most promising subsets of each
 * size go on, and fewer as bodies grow, down to a greedy search.
 */
final class JoinOrder {
  /** Bounds the moves that one search tries. */
  private static final int EFFORT = 2000;

  /** Bodies of up to this many literals have all their moves tried. */
  private static final int FULL_SEARCH = 48;

  /** What the rows of an unfinished order are expected to cost later. */
  private static final double FUTURE_ROW_COST = 6;

  /** What it costs to look a row up among the earlier ones, where a join makes duplicates. */
  private static final double REDUCE_COST = 3;

  /** A finished order. */
  record Order(List<CostModel.Move> moves, Estimate end) {}

  private record State(BitSet done, @Nullable Variable order) {}

  private record Partial(
      BitSet done, Estimate estimate, CostModel.@Nullable Move last, @Nullable Partial before) {
    /** Of two partial orders that have this in common, only the better goes on. */
    State state() {
      return new State(done, estimate.order());
    }

    double score() {
      return estimate.cost() + FUTURE_ROW_COST * estimate.rows();
    }
  }

  private final Goal goal;
  private final CostModel costs;
  private final List<Literal> body;
  private final Set<Variable> wanted;
  private final Set<Variable> shared;
  private final Map<Variable, BitSet> readers = new HashMap<>();
  private final Map<Literal, List<Restriction>> restrictions = new HashMap<>();

  /** For the conditions that ranges have measured, the share of the rows that each passes. */
  private final Map<Literal, Double> shares = new HashMap<>();

  private JoinOrder(Goal goal, CostModel costs) {
    this.goal = goal;
    this.costs = costs;
    body = goal.body();
    wanted = Set.copyOf(goal.output());
    shared = Safety.shared(new Rule(Atom.of(Atom.GOAL, goal.output()), body));
    shared.addAll(goal.start().bound());
    for (int i = 0; i < body.size(); i++) {
      for (Variable variable : body.get(i).variables().toList()) {
        readers.computeIfAbsent(variable, unused -> new BitSet()).set(i);
      }
    }
    if (body.stream().anyMatch(Condition.class::isInstance)) {
      body.forEach(this::findRestrictions);
    }
  }

  private void findRestrictions(Literal literal) {
    if (literal instanceof Atom atom && atom.variables().noneMatch(goal.start()::knows)) {
      restrictions.put(atom, costs.restrictions(atom, body));
      for (Restriction ranges : requireNonNull(restrictions.get(atom))) {
        double each = Math.pow(ranges.share(), 1.0 / ranges.conditions().size());
        ranges.conditions().forEach(condition -> shares.merge(condition, each, Math::max));
      }
    }
  }

  /** Empty if the body needs a value that it is not given. */
  static Optional<Order> find(Goal goal, CostModel costs) {
    return new JoinOrder(goal, costs).search();
  }

  private Optional<Order> search() {
    int joins = (int) body.stream().filter(Reference.class::isInstance).count();
    int width = Math.max(1, EFFORT / Math.max(1, joins * joins));
    List<Partial> beam = List.of(runTests(new Partial(new BitSet(), goal.start(), null, null)));
    for (int size = 0; size < joins; size++) {
      Map<State, Partial> best = new LinkedHashMap<>();
      for (Partial partial : beam) {
        costs.checkCancelled();
        for (int candidate : candidates(partial)) {
          for (Partial joined : joins(partial, candidate)) {
            Partial next = runTests(joined);
            best.merge(
                next.state(), next, (one, other) -> other.score() < one.score() ? other : one);
          }
        }
      }
      beam =
          best.values().stream().sorted(Comparator.comparing(Partial::score)).limit(width).toList();
    }
    return beam.stream().filter(this::isComplete).findFirst().map(JoinOrder::toOrder);
  }

  /** The joins that may come next. Of very many, the first few that share a variable are tried. */
  private List<Integer> candidates(Partial partial) {
    int enough = Math.max(3, EFFORT / body.size());
    List<Integer> all = new ArrayList<>();
    List<Integer> connected = new ArrayList<>();
    for (int i = partial.done().nextClearBit(0);
        i < body.size();
        i = partial.done().nextClearBit(i + 1)) {
      if (body.get(i) instanceof Reference && canRun(i, partial)) {
        all.add(i);
        if (body.size() > FULL_SEARCH
            && body.get(i).variables().anyMatch(partial.estimate()::knows)) {
          connected.add(i);
        }
        if (connected.size() == enough) {
          return connected;
        }
      }
    }
    return connected.isEmpty() ? all : connected;
  }

  private boolean isComplete(Partial partial) {

    return partial.done().cardinality() == body.size()
        && Double.isFinite(partial.estimate().cost())
        && partial.estimate().bound().containsAll(wanted);
  }

  /** Conditions and assignments run as soon as they can. */
  private Partial runTests(Partial start) {
    Partial partial = start;
    for (int i = 0; i < body.size(); i++) {
      if (!(body.get(i) instanceof Reference) && canRun(i, partial)) {
        partial = test(partial, i);
        i = -1;
      }
    }
    return partial;
  }

  private boolean canRun(int position, Partial partial) {
    Literal literal = body.get(position);
    Set<Variable> bound = partial.estimate().bound();
    return !partial.done().get(position)
        && (literal instanceof Negation
            ? literal.variables().filter(shared::contains).allMatch(bound::contains)
            : Safety.canRun(literal, bound));
  }

  private Partial test(Partial partial, int position) {
    BitSet done = with(partial.done(), position);
    Literal literal = body.get(position);
    Double share = shares.isEmpty() ? null : shares.get(literal);
    return extend(
        partial,
        done,
        share != null
            ? costs.test((Condition) literal, partial.estimate(), share)
            : costs.move(literal, partial.estimate(), goal, live(done)));
  }

  /** The ways to go on with a literal that reads a predicate. */
  private List<Partial> joins(Partial partial, int position) {
    List<Partial> ways = new ArrayList<>(1);
    Estimate before = partial.estimate();
    BitSet done = with(partial.done(), position);
    for (Restriction ranges : restrictions.getOrDefault(body.get(position), List.of())) {
      if (ranges.atom().variables().noneMatch(before::knows)) {
        BitSet tested = with(done, position);
        IntStream.range(0, body.size())
            .filter(i -> ranges.conditions().contains(body.get(i)))
            .forEach(tested::set);
        ways.add(extend(partial, tested, costs.scan(ranges, before, goal, live(tested))));
      }
    }
    Predicate<Variable> live = live(done);
    CostModel.Move move = costs.move(body.get(position), before, goal, live);
    for (CostModel.Move way : costs.inEachOrder(move, before, goal, live, v -> isJoined(v, done))) {
      ways.add(extend(partial, done, way));
    }
    return ways;
  }

  private static BitSet with(BitSet done, int position) {
    BitSet more = (BitSet) done.clone();
    more.set(position);
    return more;
  }

  /** The variables that are still needed once some literals are done. */
  private Predicate<Variable> live(BitSet done) {
    BitSet open = (BitSet) done.clone();
    open.flip(0, body.size());
    return v -> wanted.contains(v) || readers.getOrDefault(v, new BitSet()).intersects(open);
  }

  private Partial extend(Partial partial, BitSet done, CostModel.Move move) {
    Predicate<Variable> live = live(done);
    Estimate after = move.after().keep(live, !goal.counted());
    if (after.rows() < move.after().rows()
        && move.after().rows() > partial.estimate().rows()
        && move.literal().variables().anyMatch(v -> live.test(v) && !partial.estimate().knows(v))) {
      after = after.with(after.rows(), REDUCE_COST * move.after().rows(), Map.of());
    }
    return new Partial(done, after, move.then(after), partial);
  }

  private boolean isJoined(Variable variable, BitSet done) {
    return requireNonNull(readers.get(variable)).stream()
        .anyMatch(i -> !done.get(i) && body.get(i) instanceof Reference);
  }

  private static Order toOrder(Partial end) {
    Deque<CostModel.Move> moves = new ArrayDeque<>();
    for (Partial step = end; step != null && step.last() != null; step = step.before()) {
      moves.push(step.last());
    }
    return new Order(List.copyOf(moves), end.estimate());
  }
}
