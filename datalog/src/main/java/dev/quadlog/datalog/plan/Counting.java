package dev.quadlog.datalog.plan;

import dev.quadlog.datalog.ast.Aggregation;
import dev.quadlog.datalog.ast.Atom;
import dev.quadlog.datalog.ast.Condition;
import dev.quadlog.datalog.ast.Constant;
import dev.quadlog.datalog.ast.Literal;
import dev.quadlog.datalog.ast.Names;
import dev.quadlog.datalog.ast.Rule;
import dev.quadlog.datalog.ast.Variable;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Finds the counts that need no list of their matches: those of a body whose atoms link its
 * variables into a tree, or into one cycle with trees on it. The variables are summed out from the
 * leaves inwards, so the work grows with the atoms' rows and not with the count.
 *
 * <pre>
 * :p(A, B), :p(B, C), N = count()     N is the sum over B of its edges in times its edges out
 * </pre>
 */
final class Counting {
  /**
   * All atoms are copied to memory, which pays if the joins would give this many times their rows.
   */
  private static final double LEAST_GROWTH = 1.2;

  /**
   * A shorter cycle has no variable to sum out before it closes, and an intersection does better.
   */
  private static final int SHORTEST_CYCLE = 4;

  /** An atom, the conditions on it alone, and its variables that occur elsewhere. */
  private record Factor(Atom atom, List<Literal> conditions, List<Variable> ends) {
    Factor from(Variable start) {
      return new Factor(
          atom, conditions, Stream.concat(Stream.of(start), ends.stream()).distinct().toList());
    }
  }

  private final Planner planner;
  private final Operator.Group group;
  private final List<Factor> open = new ArrayList<>();

  private Counting(Planner planner, Operator.Group group) {
    this.planner = planner;
    this.group = group;
  }

  /** The operator for a group whose child reads this body and has no input. */
  static Operator plan(Planner planner, Operator.Group group, List<Literal> body, Names variables) {
    Counting counting = new Counting(planner, group);
    return counting.pays(body) && counting.factorise(body) ? counting.eliminate(variables) : group;
  }

  private boolean pays(List<Literal> body) {
    double rows = 0;
    for (Literal literal : body) {
      if (literal instanceof Atom atom && atom.isStatement() && planner.facts.isSteady(atom)) {
        rows += planner.profiles.whole(atom).rows();
      } else if (!(literal instanceof Condition)) {
        return false;
      }
    }
    return group.key().size() <= 1
        && group.aggregations().stream().allMatch(Counting::countsRows)
        && rowsThrough(group.child()) >= LEAST_GROWTH * rows;
  }

  /** A variable of a statement always has a value. */
  private static boolean countsRows(Aggregation fold) {
    return fold.kind() == Aggregation.Kind.COUNT
        && !fold.distinct()
        && (fold.argument() instanceof Variable || fold.argument().equals(Constant.TRUE));
  }

  private static double rowsThrough(Pipeline pipeline) {
    return pipeline.stages().stream()
        .mapToDouble(
            stage ->
                stage.operator() instanceof Operator.Intersect both
                    ? rowsThrough(both.joins())
                    : stage.operator() instanceof Operator.Filter ? 0 : stage.rows())
        .sum();
  }

  /** Says whether each atom has one or two ends, and each condition an atom. */
  private boolean factorise(List<Literal> body) {
    Rule rule = new Rule(Atom.of("goal"), body);
    List<Atom> atoms = rule.all(Atom.class);
    Set<Variable> own = new Rule(Atom.of("goal", group.key()), List.copyOf(atoms)).singletons();
    List<Literal> rest = new ArrayList<>(rule.all(Condition.class));
    for (Atom atom : atoms) {
      List<Literal> conditions = rest.stream().filter(condition -> isOn(condition, atom)).toList();
      rest.removeAll(conditions);
      open.add(
          new Factor(
              atom,
              conditions,
              atom.variables().filter(v -> !own.contains(v)).distinct().toList()));
    }
    return rest.isEmpty()
        && atoms.size() > 1
        && open.stream().allMatch(factor -> factor.ends().size() == 1 || factor.ends().size() == 2);
  }

  private static boolean isOn(Literal condition, Atom atom) {
    return condition.variables().findAny().isPresent()
        && condition.variables().allMatch(atom.arguments()::contains);
  }

  private Operator eliminate(Names variables) {
    List<Factor> branches = takeBranches();
    Variable root =
        !group.key().isEmpty()
            ? group.key().get(0)
            : (open.isEmpty() ? branches.get(branches.size() - 1) : open.get(0)).ends().get(0);
    List<Factor> cycle = takeCycle(root);
    Set<Variable> reached = new HashSet<>(List.of(root));
    cycle.forEach(edge -> reached.addAll(edge.ends()));
    for (int i = branches.size() - 1; i >= 0; i--) {
      if (!reached.contains(branches.get(i).ends().get(0))) {
        return group;
      }
      reached.addAll(branches.get(i).ends());
    }
    boolean closed =
        cycle.isEmpty()
            || (cycle.size() >= SHORTEST_CYCLE
                && cycle.get(cycle.size() - 1).ends().get(1).equals(root));
    return open.isEmpty() && closed
        ? new Operator.Count(root, scans(branches, variables), scans(cycle, variables), group)
        : group;
  }

  /** The factors that can be folded into their first end, each after those on its second. */
  private List<Factor> takeBranches() {
    List<Factor> branches =
        new ArrayList<>(open.stream().filter(factor -> factor.ends().size() == 1).toList());
    open.removeAll(branches);
    for (int before = -1; before < branches.size(); ) {
      before = branches.size();
      planner.cancellation.check();
      for (Factor edge : List.copyOf(open)) {
        edge.ends().stream()
            .filter(end -> !group.key().contains(end) && at(end).size() == 1)
            .findFirst()
            .ifPresent(
                leaf -> {
                  open.remove(edge);
                  branches.add(edge.from(edge.from(leaf).ends().get(1)));
                });
      }
    }
    return branches;
  }

  /** Walks from the root until it is back there, or stuck. */
  private List<Factor> takeCycle(Variable root) {
    List<Factor> cycle = new ArrayList<>();
    Set<Variable> passed = new HashSet<>();
    for (Variable end = root; passed.add(end) && !at(end).isEmpty(); ) {
      Factor edge = at(end).get(0);
      open.remove(edge);
      cycle.add(edge.from(end));
      end = edge.from(end).ends().get(1);
    }
    return cycle;
  }

  private List<Factor> at(Variable end) {
    return open.stream().filter(factor -> factor.ends().contains(end)).toList();
  }

  private List<Pipeline> scans(List<Factor> factors, Names variables) {
    return factors.stream()
        .map(
            factor -> {
              List<Literal> body =
                  Stream.concat(Stream.of(factor.atom()), factor.conditions().stream()).toList();
              return PipelineBuilder.build(
                  planner,
                  planner.costs,
                  variables,
                  List.of(),
                  new Goal(body, Estimate.UNIT, factor.ends(), true));
            })
        .toList();
  }
}
