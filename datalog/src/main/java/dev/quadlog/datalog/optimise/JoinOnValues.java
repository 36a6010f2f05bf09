package dev.quadlog.datalog.optimise;

import dev.quadlog.datalog.analysis.Components;
import dev.quadlog.datalog.analysis.Dependencies;
import dev.quadlog.datalog.analysis.Safety;
import dev.quadlog.datalog.ast.Aggregation;
import dev.quadlog.datalog.ast.Atom;
import dev.quadlog.datalog.ast.Call;
import dev.quadlog.datalog.ast.Condition;
import dev.quadlog.datalog.ast.Constant;
import dev.quadlog.datalog.ast.Definition;
import dev.quadlog.datalog.ast.Equality;
import dev.quadlog.datalog.ast.Literal;
import dev.quadlog.datalog.ast.Modifiers;
import dev.quadlog.datalog.ast.Names;
import dev.quadlog.datalog.ast.OuterJoin;
import dev.quadlog.datalog.ast.PredicateName;
import dev.quadlog.datalog.ast.Program;
import dev.quadlog.datalog.ast.Reference;
import dev.quadlog.datalog.ast.Role;
import dev.quadlog.datalog.ast.Rule;
import dev.quadlog.datalog.ast.Variable;
import dev.quadlog.datalog.function.ValueKeys;
import dev.quadlog.datalog.optimise.Binders.Side;
import dev.quadlog.datalog.source.StoredFacts;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Turns a test that equates two sides into a join on a key. Each side becomes a predicate, which
 * the planner either hashes on the key or expands. The test stays, since keys are hashes.
 *
 * <pre>
 * q(A, B) :- code(A, X), ref(B, Y), lcase(X) == Y.
 *   =>
 * q(A, B)         :- side(K, A, X), side_1(K, B, Y), lcase(X) == Y.
 * side(K, A, X)   :- code(A, X), K = key.value(lcase(X)).
 * side_1(K, B, Y) :- ref(B, Y), K = key.value(Y).
 * </pre>
 *
 * <p>A side that needs values from outside computes its key in the rule itself. Where two rows can
 * agree in several ways, as under a disjunction, each side has a row for each {@link
 * Equation.Case}, and the number of the case is part of the key.
 */
public final class JoinOnValues {
  /**
   * A rule, and the predicates that were made up for it.
   *
   * @param definitions the sides, and the facts that number the cases, each after those it reads
   */
  public record Rewritten(Rule rule, Map<PredicateName, Definition> definitions) {}

  /** Some equations, all between the same two sides. */
  private record Join(List<Equation> equations, Side left, Side right) {}

  private final Set<Variable> given;
  private final Predicate<Atom> movable;
  private final Names predicates;
  private final Function<Variable, Numbers> numbers;
  private final boolean counts;
  private final Names variables;
  private final Map<PredicateName, Definition> definitions = new LinkedHashMap<>();

  /** The tests that need no further join. */
  private final Set<Literal> settled = new HashSet<>();

  private Rule rule;

  private JoinOnValues(
      Rule rule,
      Set<Variable> given,
      Predicate<Atom> movable,
      Names predicates,
      Function<Variable, Numbers> numbers,
      boolean bag) {
    this.rule = rule;
    this.given = given;
    this.movable = movable;
    this.predicates = predicates;
    this.numbers = numbers;
    counts = bag || rule.all(Aggregation.class).stream().anyMatch(a -> !a.kind().isMonotonic());
    variables = Names.in(rule.with(Atom.of(Atom.GOAL, given)));
  }

  /**
   * Rewrites one rule over stored predicates. The result holds for any data. The sides are bags if
   * the rule has a stratified aggregate, and a rule without such a test comes back as it is.
   *
   * @param given its variables have values before the body runs
   * @param movable says which atoms may move into a side
   */
  public static Rewritten apply(Rule rule, Atom given, Predicate<Atom> movable) {
    if (!hasTests(rule)) {
      return new Rewritten(rule, Map.of());
    }
    Set<Variable> known = new LinkedHashSet<>(given.variables().toList());
    Names predicates = Names.beside(List.of(rule.predicate()));
    return new JoinOnValues(rule, known, movable, predicates, v -> Numbers.ANY, false).rewrite();
  }

  static Program apply(Program program, StoredFacts facts) {
    if (program.rules().noneMatch(JoinOnValues::hasTests)) {
      return program;
    }
    Names predicates = program.names();
    Dependencies dependencies = new Dependencies(program);
    Map<PredicateName, Set<Integer>> inputs = inputColumns(program);
    Map<PredicateName, Definition> added = new LinkedHashMap<>();
    UnaryOperator<Rule> rewrite =
        rule -> {
          Set<Variable> given = new LinkedHashSet<>();
          for (int column : inputs.getOrDefault(rule.predicate(), Set.of())) {
            rule.head().argument(column).variables().forEach(given::add);
          }
          Rewritten result =
              new JoinOnValues(
                      rule,
                      given,
                      movable(rule, dependencies),
                      predicates,
                      variable -> Numbers.stored(variable, rule, facts),
                      program.definition(rule.predicate()).bag())
                  .rewrite();
          added.putAll(result.definitions());
          return result.rule();
        };
    return program.mapRules(rule -> hasTests(rule) ? rewrite.apply(rule) : rule).with(added);
  }

  private static boolean hasTests(Rule rule) {
    return rule.body().stream()
        .anyMatch(
            literal ->
                literal instanceof Condition
                    || (literal instanceof Equality equality && !onlyAssigns(equality, rule)));
  }

  private static boolean onlyAssigns(Equality equality, Rule rule) {
    return equality.value() instanceof Call call
        && call.isExistential()
        && rule.all(Atom.class).stream()
            .noneMatch(atom -> atom.arguments().contains(equality.target()));
  }

  /**
   * The new facts of a linear recursion start each round, so their side needs no table. Any other
   * side that reads the recursion becomes a part of it.
   */
  private static Predicate<Atom> movable(Rule rule, Dependencies dependencies) {
    if (!dependencies.isRecursive(rule.predicate())) {
      return atom -> true;
    }
    Set<PredicateName> recursion = dependencies.component(rule.predicate());
    List<Atom> growing =
        rule.all(Atom.class).stream().filter(a -> recursion.contains(a.predicate())).toList();
    return atom -> !growing.equals(List.of(atom));
  }

  /**
   * The columns that the readers bind, for each predicate with parameters. Such a predicate cannot
   * be computed whole, so all of its rules start from these columns.
   */
  private static Map<PredicateName, Set<Integer>> inputColumns(Program program) {
    Map<PredicateName, Set<Integer>> inputs = new HashMap<>();
    for (Rule reader : program.rules().toList()) {
      for (Reference reference : reader.all(Reference.class)) {
        Atom atom = reference.atom();
        if (!(reference instanceof Atom) && hasParameters(program.definition(atom.predicate()))) {
          Set<Variable> shared = Safety.shared(reader);
          inputs
              .computeIfAbsent(atom.predicate(), unused -> new TreeSet<>())
              .addAll(
                  reference instanceof OuterJoin join
                      ? IntStream.range(0, join.inputCount()).boxed().toList()
                      : atom.columns(term -> Safety.isKnown(term, shared)));
        }
      }
    }
    return inputs;
  }

  private static boolean hasParameters(Definition definition) {
    return definition.rules().stream().anyMatch(rule -> Safety.unsafeVariable(rule).isPresent());
  }

  private Rewritten rewrite() {
    for (Optional<Join> join = nextJoin(); join.isPresent(); join = nextJoin()) {
      addKeys(join.get());
    }
    if (!given.isEmpty()) {
      moveIndependentParts();
    }
    return new Rewritten(rule, definitions);
  }

  private Optional<Join> nextJoin() {
    Binders binders = new Binders(rule, given);
    List<Equation> open = Equations.of(rule, binders, numbers);
    for (Equation first : open) {
      Optional<Join> join =
          settled.add(first.test()) && hasFewCases(List.of(first))
              ? join(List.of(first), binders)
              : Optional.empty();
      if (join.isPresent()) {
        return Optional.of(widen(join.get(), open, binders));
      }
    }
    return Optional.empty();
  }

  /** Takes in the other equations between the same sides, which then share one hash table. */
  private Join widen(Join start, List<Equation> open, Binders binders) {
    Join join = start;
    for (Equation next : open) {
      List<Equation> known = join.equations();
      Optional<Join> wider =
          Stream.of(next, next.flipped())
              .filter(equation -> !settled.contains(equation.test()))
              .map(equation -> Stream.concat(known.stream(), Stream.of(equation)).toList())
              .flatMap(equations -> join(equations, binders).stream())
              .filter(other -> canMove(other.left()) == canMove(start.left()))
              .filter(other -> canMove(other.right()) == canMove(start.right()))
              .findFirst();
      if (wider.isPresent()) {
        settled.add(next.test());
        join = hasFewCases(wider.get().equations()) ? wider.get() : join;
      }
    }
    return join;
  }

  /** The cases of the equations between two sides multiply, and so may the rows of the sides. */
  private static boolean hasFewCases(List<Equation> equations) {
    return equations.stream().mapToLong(e -> e.cases().size()).reduce(1, (a, b) -> a * b)
        <= ValueKeys.MAX_CASES;
  }

  private Optional<Join> join(List<Equation> equations, Binders binders) {
    List<Variable> onLeft = equations.stream().flatMap(e -> e.leftVariables().stream()).toList();
    List<Variable> onRight = equations.stream().flatMap(e -> e.rightVariables().stream()).toList();
    Side left = binders.side(onLeft);
    Side right = binders.side(onRight);
    return left.overlaps(right)
            || binders.inOneAtom(onLeft, onRight)
            || !(canMove(left) || canMove(right))
        ? Optional.empty()
        : Optional.of(new Join(equations, left, right));
  }

  private boolean canMove(Side side) {
    return side.selfContained()
        && side.literals().stream().anyMatch(Atom.class::isInstance)
        && side.literals().stream().allMatch(this::canMove);
  }

  private boolean canMove(Literal literal) {
    return !(literal instanceof Reference reference) || movable.test(reference.atom());
  }

  private void addKeys(Join join) {
    List<Literal> left = new ArrayList<>();
    List<Literal> right = new ArrayList<>();
    for (Equation equation : join.equations()) {
      if (equation.test() instanceof Equality equality) {
        // The target is the key, and an index on it stays of use.
        (equation.cases().get(0).right().equals(equality.target()) ? left : right).add(equality);
        continue;
      }
      Variable number = variables.variable("Case");
      Variable rightNumber = variables.like(number);
      if (equation.cases().size() > 1) {
        PredicateName cases = numbersBelow(equation.cases().size());
        left.add(Atom.of(cases, number));
        right.add(Atom.of(cases, rightNumber));
      }
      if (counts && equation.branches().size() > 1) {
        rule = rule.with(equation.isFirstMatch(number));
      }
      Variable key = variables.variable("Key");
      left.add(new Equality(key, equation.leftKey(number)));
      right.add(new Equality(key, equation.flipped().leftKey(rightNumber)));
    }
    settled.addAll(left);
    settled.addAll(right);
    List<Literal> body = new ArrayList<>(rule.body());
    Stream.concat(left.stream(), right.stream())
        .filter(key -> !rule.body().contains(key))
        .forEach(body::add);
    rule = rule.withBody(body);
    move(join.left(), left, join.right());
    move(join.right(), right, join.left());
  }

  private PredicateName numbersBelow(int count) {
    PredicateName name = predicates.predicate(Role.CASES);
    definitions.put(
        name,
        Definition.of(
            IntStream.range(0, count)
                .mapToObj(
                    i -> rule.withHead(Atom.of(name, Constant.integer(i))).withBody(List.of()))
                .toList()));
    return name;
  }

  /** Moves a side with its keys, and with the filters on it alone, which keep its table small. */
  private void move(Side side, List<Literal> keys, Side other) {
    if (!canMove(side) || side.literals().size() + keys.size() == 1) {
      return;
    }
    Set<Variable> bound = Components.variables(side.literals());
    Set<Literal> literals = new LinkedHashSet<>(side.literals());
    for (Literal literal : rule.body()) {
      if (isFilter(literal)
          && !other.literals().contains(literal)
          && literal.variables().allMatch(bound::contains)) {
        literals.add(literal);
      }
    }
    literals.addAll(keys);
    move(List.copyOf(literals));
  }

  private boolean isFilter(Literal literal) {
    return literal instanceof Condition
        || (literal instanceof Atom atom && atom.isStored() && canMove(atom));
  }

  /** Puts an atom of a new predicate in the place of some literals. */
  private void move(List<Literal> literals) {
    for (Literal literal : literals) {
      rule = rule.without(literal);
    }
    Set<Variable> needed = new HashSet<>(given);
    rule.variables().forEach(needed::add);
    Atom side =
        Atom.of(
            predicates.predicate(Role.SIDE),
            Components.variables(literals).stream().filter(needed::contains).toList());
    definitions.put(
        side.predicate(),
        new Definition(List.of(rule.withHead(side).withBody(literals)), counts, Modifiers.NONE));
    rule = rule.with(side);
  }

  /**
   * A part that shares no variable with the given ones is an equation without keys. As a predicate
   * it is computed once, and not for each given row.
   */
  private void moveIndependentParts() {
    List<Literal> body = rule.body().stream().filter(l -> !(l instanceof Aggregation)).toList();
    for (List<Literal> part : Components.of(body, variable -> true)) {
      if (part.size() > 1
          && part.stream().anyMatch(Atom.class::isInstance)
          && part.stream().allMatch(this::canMove)
          && Collections.disjoint(Components.variables(part), given)
          && Safety.unsafeVariable(new Rule(Atom.of(Atom.GOAL), part)).isEmpty()) {
        move(part);
      }
    }
  }
}
