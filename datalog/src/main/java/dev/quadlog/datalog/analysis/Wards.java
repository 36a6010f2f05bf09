package dev.quadlog.datalog.analysis;

import static java.util.Objects.requireNonNull;

import dev.quadlog.datalog.ast.Atom;
import dev.quadlog.datalog.ast.Call;
import dev.quadlog.datalog.ast.Literal;
import dev.quadlog.datalog.ast.Negation;
import dev.quadlog.datalog.ast.Output;
import dev.quadlog.datalog.ast.PredicateName;
import dev.quadlog.datalog.ast.Program;
import dev.quadlog.datalog.ast.Rule;
import dev.quadlog.datalog.ast.Term;
import dev.quadlog.datalog.ast.Variable;
import java.util.BitSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.function.Predicate;

/**
 * How the rules of a program treat the nulls of an endless chase, and how deeply those must be
 * nested for every join to find its matches. docs/existentials.md has the argument.
 *
 * <p>A predicate is <em>warded</em> if each rule that gives it such nulls takes them from one atom,
 * the ward, which is warded too and shares none with the rest of the body. Any other predicate with
 * such nulls is a <em>view</em>: a join that is counted as part of each rule that reads it, and so
 * cannot be recursive.
 */
public final class Wards {
  /** A join: its number of variables that can be nulls, and who invents those. */
  private record Need(int depth, BitSet inventors) {
    static final Need NONE = new Need(0, new BitSet());

    Need plus(Need other) {
      BitSet both = (BitSet) inventors.clone();
      both.or(other.inventors);
      return new Need(depth + other.depth, both);
    }
  }

  private final Program program;
  private final NullFlow flow;
  private final Map<Rule, NullUse> uses = new LinkedHashMap<>();

  /** Each view, with the rule that is to blame. */
  private final Map<PredicateName, NullUse> views = new HashMap<>();

  private final Map<PredicateName, Need> weights = new HashMap<>();
  private final Set<PredicateName> weighing = new HashSet<>();

  /** The depths by the numbers of the endless inventors that stand in warded predicates. */
  private final Map<Integer, Integer> depths = new HashMap<>();

  /**
   * Throws if the certain answers cannot be had from a finite part of the chase.
   *
   * @param mayBeWarded the predicates that need not be taken as views
   */
  public Wards(Program program, NullFlow flow, Predicate<PredicateName> mayBeWarded) {
    this.program = program;
    this.flow = flow;
    program
        .rules()
        .filter(rule -> !rule.isFact())
        .forEach(rule -> uses.put(rule, new NullUse(rule, flow)));
    findViews(mayBeWarded);
    uses.keySet().stream()
        .filter(rule -> !views.containsKey(rule.predicate()))
        .flatMap(rule -> NullFlow.skolems(rule).stream())
        .filter(flow::isEndless)
        .forEach(skolem -> depths.put(flow.number(skolem), 1));
    for (NullUse use : uses.values()) {
      use.check(program);
      if (views.containsKey(use.rule.predicate())) {
        require(weight(use.rule.predicate()));
      } else {
        Rule side = ward(use.rule).map(use.rule::without).orElse(use.rule);
        Components.of(use.joined(side), use.harmful::containsKey)
            .forEach(join -> require(need(join, use, List.of())));
      }
      use.rule
          .all(Negation.class)
          .forEach(negation -> require(need(negation.atom(), use.local(negation))));
    }
    for (Output output : program.outputs()) {
      program.definition(output.predicate()).rules().stream()
          .limit(1)
          .map(Rule::head)
          .forEach(head -> require(need(head, head.columns(term -> true))));
    }
  }

  /** Whether a rule gives endless nulls to a warded predicate. */
  public boolean carries(Rule rule) {
    NullUse use = uses.get(rule);
    return use != null && use.carries() && !views.containsKey(rule.predicate());
  }

  /**
   * The atom from which a rule takes the endless nulls that it {@link #carries}, if it takes any.
   */
  public Optional<Atom> ward(Rule rule) {
    return carries(rule) ? requireNonNull(uses.get(rule)).ward() : Optional.empty();
  }

  /** How deeply the values of a Skolem term must nest; nothing if they need no limit. */
  public OptionalInt depth(Call skolem) {
    Integer depth = depths.get(flow.number(skolem));
    return depth == null ? OptionalInt.empty() : OptionalInt.of(depth);
  }

  private void findViews(Predicate<PredicateName> mayBeWarded) {
    for (int before = -1; before < views.size(); ) {
      before = views.size();
      for (NullUse use : uses.values()) {
        PredicateName predicate = use.rule.predicate();
        if (!use.carries()) {
          continue;
        }
        if (!use.isWarded()
            || !mayBeWarded.test(predicate)
            || program.definition(predicate).isOpaque()) {
          views.putIfAbsent(predicate, use);
        } else {
          use.ward()
              .map(ward -> views.get(ward.predicate()))
              .ifPresent(blamed -> views.putIfAbsent(predicate, blamed));
        }
      }
    }
  }

  /** What a view adds to the join of its reader. */
  private Need weight(PredicateName predicate) {
    NullUse blamed = views.get(predicate);
    Need weight = blamed == null ? Need.NONE : weights.get(predicate);
    if (weight == null) {
      if (!weighing.add(predicate)) {
        throw requireNonNull(blamed).notWarded();
      }
      int depth = 0;
      BitSet inventors = new BitSet();
      for (Rule rule : program.definition(predicate).rules()) {
        NullUse use = uses.get(rule);
        Need need = use == null ? Need.NONE : need(use.joined(rule), use, rule.head().arguments());
        depth = Math.max(depth, need.depth());
        inventors.or(need.inventors());
      }
      weight = new Need(depth, inventors);
      weights.put(predicate, weight);
    }
    return weight;
  }

  /** Of some literals, leaving the variables that are handed on for the reader to count. */
  private Need need(List<Literal> join, NullUse use, List<Term> handedOn) {
    Need need = Need.NONE;
    for (Variable variable : Components.variables(join)) {
      BitSet inventors = use.harmful.get(variable);
      if (inventors != null && !handedOn.contains(variable)) {
        need = need.plus(variable(inventors));
      }
    }
    for (Literal literal : join) {
      if (literal instanceof Atom atom && atom.variables().anyMatch(use.harmful::containsKey)) {
        need = need.plus(weight(atom.predicate()));
      }
    }
    return need;
  }

  /** Of one atom, with a variable of its own in each of some columns. */
  private Need need(Atom atom, List<Integer> columns) {
    return columns.stream()
        .map(column -> variable(flow.endlessAt(atom.predicate(), column)))
        .reduce(weight(atom.predicate()), Need::plus);
  }

  private Need variable(BitSet inventors) {
    return inventors.stream().anyMatch(depths::containsKey) ? new Need(1, inventors) : Need.NONE;
  }

  private void require(Need need) {
    need.inventors().stream()
        .forEach(
            inventor ->
                depths.computeIfPresent(inventor, (unused, old) -> Math.max(old, need.depth())));
  }
}
