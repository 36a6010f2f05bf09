package dev.quadlog.datalog.plan;

import static java.util.Objects.requireNonNull;

import dev.quadlog.datalog.ast.Atom;
import dev.quadlog.datalog.ast.Call;
import dev.quadlog.datalog.ast.Condition;
import dev.quadlog.datalog.ast.Definition;
import dev.quadlog.datalog.ast.Literal;
import dev.quadlog.datalog.ast.Negation;
import dev.quadlog.datalog.ast.OuterJoin;
import dev.quadlog.datalog.ast.PredicateName;
import dev.quadlog.datalog.ast.Term;
import dev.quadlog.datalog.ast.Variable;
import dev.quadlog.datalog.source.AccessPath;
import dev.quadlog.datalog.source.FactSource;
import dev.quadlog.datalog.source.TableSource;
import dev.quadlog.datalog.table.Batch;
import dev.quadlog.datalog.table.Table;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Estimates what a literal does to some rows, and picks the cheapest way to read an atom. */
final class CostModel {
  /** A way to run a literal. */
  enum Access {
    /** It is no atom. */
    DIRECT,
    INDEX,
    /** Its rules run on the rows. */
    EXPAND,
    /** It is computed into a table, for the values in its key columns or whole. */
    TABLE
  }

  /**
   * A literal, how to run it, and the rows afterwards.
   *
   * @param ranges set for a scan of ranges, whose conditions are part of the move
   */
  record Move(
      Literal literal,
      Access access,
      List<Integer> keys,
      @Nullable Restriction ranges,
      Estimate after) {
    Move(Literal literal, Access access, List<Integer> keys, Estimate after) {
      this(literal, access, keys, null, after);
    }

    Move then(Estimate other) {
      return new Move(literal, access, keys, ranges, other);
    }
  }

  private static final double HASH_PROBE = TableSource.NEAR_LOOKUP;
  private static final double HASH_INSERT = TableSource.INSERT;

  /** What it costs to start a copy, however few rows it gets. */
  private static final double COPY_START = 60;

  private static final double EVALUATION = 3;

  /** What it costs to count a match without listing it. */
  private static final double COUNTED_MATCH = 0.2;

  /** The order of a smaller scan makes little difference, and is not worth the planning. */
  private static final double LARGE_SCAN = 4.0 * Batch.MAX_ROWS;

  /** More stored rows than this are not copied into a hash table. */
  private static final double MAX_COPIED_ROWS = 500_000;

  private final Planner planner;

  /** The tables of the fixpoint that is being planned. */
  private final Map<PredicateName, Profile> locals;

  /** The same tables as they are by now, once the fixpoint runs. */
  private final Map<PredicateName, Table> tables;

  private final Map<Feedback.Lookup, Double> fanOuts;

  CostModel(
      Planner planner,
      Map<PredicateName, Profile> locals,
      Map<PredicateName, Table> tables,
      Map<Feedback.Lookup, Double> fanOuts) {
    this.tables = tables;
    this.fanOuts = fanOuts;
    this.planner = planner;
    this.locals = locals;
  }

  boolean isLocal(Atom atom) {
    return locals.containsKey(atom.predicate());
  }

  void checkCancelled() {
    planner.cancellation.check();
  }

  /** The move for a literal, after which the {@code live} variables are still needed. */
  Move move(Literal literal, Estimate before, Goal goal, Predicate<Variable> live) {
    if (literal instanceof Atom atom) {
      return join(atom, before, goal.counted(), goal.weighed(), live);
    }
    double rows = before.rows();
    Map<Variable, Double> values = new HashMap<>();
    double cost = rows * EVALUATION;
    if (literal instanceof Negation negation) {
      cost +=
          join(negation.atom(), before, false, false, v -> false).after().cost() - before.cost();
      rows /= 2;
    } else if (literal instanceof OuterJoin outer) {
      Estimate matched =
          join(outer.atom(), before, goal.counted(), false, v -> !before.knows(v)).after();
      cost += matched.cost() - before.cost();
      rows = Math.max(rows, matched.rows());
      outer
          .variables()
          .filter(v -> !before.knows(v))
          .forEach(v -> values.put(v, matched.values(v)));
    } else {
      List<Variable> known = literal.variables().filter(before::knows).toList();
      literal
          .variables()
          .filter(v -> !before.knows(v))
          .forEach(v -> values.put(v, before.combinations(known)));
      rows *= values.isEmpty() ? selectivity(literal) : 1;
    }
    return new Move(
        literal,
        Access.DIRECT,
        List.of(),
        before.with(rowsAfter(literal, before, rows), cost, values));
  }

  /** The move for a condition of which a share of the rows is known to pass. */
  Move test(Condition condition, Estimate before, double share) {
    double rows = rowsAfter(condition, before, before.rows() * share);
    return new Move(
        condition,
        Access.DIRECT,
        List.of(),
        before.with(rows, before.rows() * EVALUATION, Map.of()));
  }

  /**
   * A scan in each order that may matter: the one that the source prefers, and those of the
   * variables that later atoms are joined on. Any other move is given back alone.
   */
  List<Move> inEachOrder(
      Move move, Estimate before, Goal goal, Predicate<Variable> live, Predicate<Variable> joined) {
    if (move.access() != Access.INDEX
        || before.rows() > 1
        || move.after().rows() < LARGE_SCAN
        || move.literal().variables().anyMatch(before::knows)) {
      return List.of(move);
    }
    Atom atom = (Atom) move.literal();
    FactSource source = planner.profiles.source(atom);
    List<Variable> free = atom.variables().toList();
    List<Variable> wanted =
        free.stream().filter(v -> live.test(v) || (goal.counted() && !goal.weighed())).toList();
    Optional<Variable> preferred = leading(atom, source.access(free, wanted, goal.output()));
    // The order of a variable of the answer keeps duplicates together, which makes them cheap to
    // drop.
    boolean stays = !goal.counted() && preferred.filter(goal.output()::contains).isPresent();
    List<Variable> orders =
        Stream.concat(preferred.stream(), free.stream().filter(v -> !stays && joined.test(v)))
            .distinct()
            .filter(v -> wanted.contains(v) && source.sortedOn(v, wanted).isPresent())
            .toList();
    return orders.isEmpty()
        ? List.of(move)
        : orders.stream().map(v -> move.then(move.after().sortedBy(v))).toList();
  }

  /** The first variable in the order of a path. */
  private static Optional<Variable> leading(Atom atom, AccessPath path) {
    return Atom.of(atom.predicate(), atom.arguments(path.columns())).variables().findFirst();
  }

  /** The move that scans only some ranges of an atom, and tests the conditions on those. */
  Move scan(Restriction ranges, Estimate before, Goal goal, Predicate<Variable> live) {
    Atom atom = ranges.atom();
    Variable variable = ranges.variable();
    Estimate whole =
        join(atom, before, goal.counted(), goal.weighed(), live.or(variable::equals)).after();
    double read = whole.rows() * ranges.selectivity().possible();
    double rows = whole.rows() * ranges.share();

    double cost =
        (whole.cost() - before.cost()) * ranges.selectivity().possible()
            + read * EVALUATION * ranges.conditions().size();
    Estimate after =
        whole.with(
            rows,
            before.cost() + cost - whole.cost(),
            Map.of(variable, whole.values(variable) * ranges.share()));
    return new Move(
        atom,
        Access.INDEX,
        List.of(),
        ranges,
        before.rows() <= 1 && rows >= LARGE_SCAN ? after.sortedBy(variable) : after);
  }

  /** The restrictions that a scan of an atom could use. */
  List<Restriction> restrictions(Atom atom, List<Literal> body) {
    return atom.isStored() ? Restriction.of(atom, body, planner) : List.of();
  }

  /** What a literal has been seen to do goes before what the statistics expect of it. */
  private double rowsAfter(Literal literal, Estimate before, double expected) {
    Double fanOut = fanOuts.isEmpty() ? null : fanOuts.get(Feedback.Lookup.of(literal, before));
    return fanOut == null ? expected : fanOut * before.rows();
  }

  /** The share of the rows that a test is guessed to pass. */
  static double selectivity(Literal test) {
    if (test instanceof Condition condition && condition.expression() instanceof Call call) {
      return switch (call.function()) {
        case "==", "sameterm", "comp", "in" -> 0.1;
        case "!=", "bound", "!" -> 0.9;
        case "dom" -> 1;
        default -> 0.4;
      };
    }
    return 0.1;
  }

  private Move join(
      Atom atom, Estimate before, boolean counted, boolean weighed, Predicate<Variable> live) {
    Profile whole =
        isLocal(atom) ? requireNonNull(locals.get(atom.predicate())) : planner.profiles.whole(atom);
    List<Integer> known = atom.columns(before::knows);
    double rows = before.rows() * whole.rows();
    Map<Variable, Double> values = new HashMap<>();
    for (int column = 0; column < atom.arity(); column++) {
      Term term = atom.argument(column);
      double own = whole.values(column);
      if (before.knows(term)) {
        rows /= isImplied(atom, column, before) ? 1 : Math.max(own, before.values(term));
        own = Math.min(own, before.values(term));
      }
      if (term instanceof Variable variable) {
        values.put(variable, own);
      }
    }
    if (Double.isInfinite(whole.cost())) {
      rows = planner.profiles.keyed(atom, known, before.rows()).rows();
      atom.variables().forEach(variable -> values.put(variable, before.values(variable)));
    }
    rows = rowsAfter(atom, before, rows);
    Way way =
        atom.isStored()
            ? stored(atom, known, whole, before)
            : derived(atom, known, before, counted, live);
    // A join that only tests for a match stops at the first.
    boolean tests = !counted && atom.variables().allMatch(v -> before.knows(v) || !live.test(v));
    double given = tests ? Math.min(rows, before.rows()) : rows;
    if (weighed
        && way.access() != Access.EXPAND
        && atom.variables().anyMatch(v -> !before.knows(v) && !live.test(v))) {
      List<Variable> listed =
          atom.variables().filter(v -> !before.knows(v) && live.test(v)).toList();
      double each =
          listed.stream().mapToDouble(v -> values.getOrDefault(v, 1.0)).reduce(1, (a, b) -> a * b);
      double collapsed =
          listed.isEmpty() || way.access() == Access.INDEX
              ? Math.min(rows, before.rows() * each)
              : rows;
      given = collapsed + COUNTED_MATCH * rows;
      rows = collapsed;
    }
    return new Move(atom, way.access(), way.keys(), before.with(rows, way.cost() + given, values));
  }

  /**
   * The statements about one term mostly lie in one graph, so a join on both narrows no further.
   */
  private static boolean isImplied(Atom atom, int column, Estimate before) {
    return atom.predicate().equals(Atom.QUAD)
        && column == atom.arity() - 1
        && atom.argument(column) instanceof Variable
        && atom.variables().filter(before::knows).count() > 1;
  }

  private record Way(Access access, List<Integer> keys, double cost) {
    Way or(Way other) {
      return other.cost < cost ? other : this;
    }
  }

  private Way stored(Atom atom, List<Integer> known, Profile whole, Estimate before) {
    double probes = before.rows();
    FactSource source = planner.profiles.source(atom);
    if (!known.containsAll(source.inputs())) {
      return new Way(Access.INDEX, List.of(), Double.POSITIVE_INFINITY);
    }
    Way index = new Way(Access.INDEX, List.of(), lookups(atom, known, before));
    if (whole.rows() > MAX_COPIED_ROWS
        || !planner.canCopy(atom)
        || atom.variables().noneMatch(before::knows)) {
      return index;
    }
    // A copy that another join has asked for costs only its further index.
    double build =
        (COPY_START + whole.rows() * HASH_INSERT)
            * planner.upfrontWeight
            / (planner.hasCopy(atom) ? 4 : 1);
    return index.or(new Way(Access.TABLE, List.of(), build + probes * HASH_PROBE));
  }

  private double lookups(Atom atom, List<Integer> known, Estimate before) {
    FactSource source = planner.profiles.source(atom);
    if (before.order() == null || atom.variables().noneMatch(before::knows)) {
      return source.cost(known, before.rows());
    }
    List<Variable> free = atom.variables().filter(v -> !before.knows(v)).toList();
    boolean ascending =
        leading(atom, source.access(free, free, List.of()))
            .filter(before.order()::equals)
            .isPresent();
    return source.cost(known, before.rows(), ascending);
  }

  private Way derived(
      Atom atom, List<Integer> known, Estimate before, boolean counted, Predicate<Variable> live) {
    if (isLocal(atom)) {
      Table table = tables.get(atom.predicate());
      return new Way(
          Access.TABLE,
          List.of(),
          table == null
              ? before.rows() * HASH_PROBE
              : new TableSource(atom, table).cost(known, before.rows()));
    }
    Definition definition = planner.program.definition(atom.predicate());
    Way best = table(atom, List.of(), before);
    if (definition.isOpaque() || (known.isEmpty() && planner.sharesDomain(atom))) {
      return best;
    }
    best = best.or(table(atom, known, before));
    if (planner.dependencies.isRecursive(atom.predicate())) {
      for (int column : known) {
        best = best.or(table(atom, List.of(column), before));
      }
    } else if ((definition.bag() || !counted || known.size() == atom.arity())
        && planner.mayExpand(atom)) {
      Profile expanded = planner.profiles.keyed(atom, known, before.rows(), before.order());
      // A table is a set. Expanded rows need that work as well, and where no variable dies, they
      // need it for every combination with the columns that are carried along.
      boolean carries = !counted && !known.isEmpty() && atom.variables().allMatch(live);
      double cost = expanded.cost() + (carries ? 3 * HASH_INSERT * expanded.rows() : 0);
      best = new Way(Access.EXPAND, known, cost).or(best);
    }
    return best;
  }

  private Way table(Atom atom, List<Integer> keys, Estimate before) {
    Profile profile = planner.profiles.keyed(atom, keys, before.combinations(atom.arguments(keys)));
    double probes = before.rows() * HASH_PROBE * (keys.isEmpty() ? 1 : 2);
    double build = profile.cost() + profile.rows() * HASH_INSERT;
    return new Way(
        Access.TABLE, keys, build * (keys.isEmpty() ? planner.upfrontWeight : 1) + probes);
  }
}
