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
import java.util.Optional;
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
  private final Planner planner;
  private final Operator.Group group;
  private final List<JoinGraph.Edge> edges = new ArrayList<>();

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
      if (literal instanceof Atom atom && atom.isStatement() && planner.canCopy(atom)) {
        rows += planner.profiles.whole(atom).rows();
      } else if (!(literal instanceof Condition)) {
        return false;
      }
    }
    return group.key().size() <= 1
        && group.aggregations().stream().allMatch(Counting::countsRows)
        && group.child().work() >= JoinGraph.COPY_COST * rows;
  }

  /** A variable of a statement always has a value. */
  private static boolean countsRows(Aggregation fold) {
    return fold.kind() == Aggregation.Kind.COUNT
        && !fold.distinct()
        && (fold.argument() instanceof Variable || fold.argument().equals(Constant.TRUE));
  }

  /** Says whether each atom has one or two ends, and each condition an atom. */
  private boolean factorise(List<Literal> body) {
    Rule rule = new Rule(Atom.of(Atom.GOAL), body);
    List<Atom> atoms = rule.all(Atom.class);
    Set<Variable> own = new Rule(Atom.of(Atom.GOAL, group.key()), List.copyOf(atoms)).singletons();
    List<Literal> rest = new ArrayList<>(rule.all(Condition.class));
    for (Atom atom : atoms) {
      List<Literal> conditions = rest.stream().filter(condition -> isOn(condition, atom)).toList();
      rest.removeAll(conditions);
      edges.add(
          new JoinGraph.Edge(
              Stream.concat(Stream.of(atom), conditions.stream()).toList(),
              atom.variables().filter(v -> !own.contains(v)).distinct().toList()));
    }
    return rest.isEmpty()
        && atoms.size() > 1
        && edges.stream().allMatch(edge -> edge.ends().size() == 1 || edge.ends().size() == 2);
  }

  private static boolean isOn(Literal condition, Atom atom) {
    return condition.variables().findAny().isPresent()
        && condition.variables().allMatch(atom.arguments()::contains);
  }

  private Operator eliminate(Names variables) {
    JoinGraph graph = new JoinGraph(edges);
    List<JoinGraph.Edge> branches = graph.takeBranches(group.key(), planner.cancellation);
    Optional<Variable> inCore = graph.anyEnd();
    Variable root =
        group.key().stream()
            .findFirst()
            .or(() -> inCore)
            .orElseGet(() -> branches.get(branches.size() - 1).ends().get(0));
    List<JoinGraph.Edge> cycle = graph.takeCycle(root).orElse(List.of());
    Set<Variable> reached = new HashSet<>(List.of(root));
    cycle.forEach(edge -> reached.addAll(edge.ends()));
    for (int i = branches.size() - 1; i >= 0; i--) {
      if (!reached.contains(branches.get(i).ends().get(0))) {
        return group;
      }
      reached.addAll(branches.get(i).ends());
    }
    return inCore.isPresent() && cycle.isEmpty()
        ? group
        : new Operator.Count(root, scans(branches, variables), scans(cycle, variables), group);
  }

  private List<Pipeline> scans(List<JoinGraph.Edge> some, Names variables) {
    return some.stream().map(edge -> edge.scan(planner, variables)).toList();
  }
}
