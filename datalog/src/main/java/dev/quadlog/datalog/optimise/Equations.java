package dev.quadlog.datalog.optimise;

import dev.quadlog.datalog.ast.Call;
import dev.quadlog.datalog.ast.Condition;
import dev.quadlog.datalog.ast.Constant;
import dev.quadlog.datalog.ast.Equality;
import dev.quadlog.datalog.ast.Expression;
import dev.quadlog.datalog.ast.Literal;
import dev.quadlog.datalog.ast.Rule;
import dev.quadlog.datalog.ast.Variable;
import dev.quadlog.datalog.function.ValueKeys;
import dev.quadlog.datalog.optimise.Equation.Branch;
import dev.quadlog.datalog.optimise.Equation.Case;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;

/** Finds the tests of a rule that equate two sides. */
final class Equations {
  private static final Constant SAME_FOR_ALL = Constant.integer(0);

  private final Binders binders;
  private final Function<Variable, Numbers> stored;

  private Equations(Binders binders, Function<Variable, Numbers> stored) {
    this.binders = binders;
    this.stored = stored;
  }

  /**
   * The equations of a rule, those with the fewest cases first.
   *
   * @param stored which numbers the variables that are not assigned may hold
   */
  static List<Equation> of(Rule rule, Binders binders, Function<Variable, Numbers> stored) {
    Equations finder = new Equations(binders, stored);
    List<Equation> found = new ArrayList<>();
    for (Literal literal : rule.body()) {
      if (literal instanceof Condition condition) {
        finder.conjuncts(condition.expression()).forEach(c -> finder.read(c).ifPresent(found::add));
      } else if (literal instanceof Equality equality
          && !binders.assigns(equality)
          && equality.value() instanceof Call call
          && !call.isSkolem()
          && areApart(equality.value(), equality.target())) {
        Case same = new Case(equality.value(), equality.target());
        found.add(new Equation(equality, List.of(new Branch(Constant.TRUE, List.of(same)))));
      }
    }
    found.sort(Comparator.comparing(equation -> equation.cases().size()));
    return found;
  }

  /** What must be true for a condition to be true. It looks through a variable to its value. */
  private List<Expression> conjuncts(Expression condition) {
    if (condition instanceof Variable variable) {
      return binders.assignment(variable).map(this::conjuncts).orElse(List.of(condition));
    }
    if (condition instanceof Call call && call.is("&&")) {
      return call.arguments().stream().flatMap(part -> conjuncts(part).stream()).toList();
    }
    if (condition instanceof Call call
        && !call.arguments().isEmpty()
        && call.equals(Call.orUnbound(call.argument(0)))) {
      return conjuncts(call.argument(0));
    }
    return List.of(condition);
  }

  private static List<Expression> disjuncts(Expression condition) {
    if (condition instanceof Call call && call.is("||")) {
      return call.arguments().stream().flatMap(part -> disjuncts(part).stream()).toList();
    }
    if (condition instanceof Call call && call.is("in")) {
      return call.arguments().stream()
          .skip(1)
          .<Expression>map(member -> Call.of("==", call.argument(0), member))
          .toList();
    }
    if (condition instanceof Call call && call.is("comp")) {
      return List.of(
          Call.of("sameterm", call.argument(0), call.argument(1)),
          Call.of("!", Call.of("bound", call.argument(0))),
          Call.of("!", Call.of("bound", call.argument(1))));
    }
    return List.of(condition);
  }

  private Optional<Equation> read(Expression test) {
    List<Expression> disjuncts = disjuncts(test);
    Optional<List<Branch>> branches =
        disjuncts.size() == 1 ? equality(disjuncts.get(0)).map(List::of) : alternatives(disjuncts);
    return branches.map(found -> new Equation(new Condition(test), found));
  }

  /** The cases of a condition that compares two expressions without a common variable. */
  private Optional<Branch> equality(Expression condition) {
    if (!(condition instanceof Call call)) {
      return Optional.empty();
    }
    if (call.is("!") && call.argument(0) instanceof Call inner && inner.is("!=")) {
      return equality(Call.of("==", inner.argument(0), inner.argument(1)));
    }
    if (!(call.is("==") || call.is("sameterm")) || !areApart(call.argument(0), call.argument(1))) {
      return Optional.empty();
    }
    Expression left = call.argument(0);
    Expression right = call.argument(1);
    return Optional.of(
        new Branch(call, call.is("==") ? byValue(left, right) : List.of(new Case(left, right))));
  }

  private List<Case> byValue(Expression left, Expression right) {
    List<Case> cases = new ArrayList<>();
    cases.add(new Case(Call.of(ValueKeys.VALUE, left), Call.of(ValueKeys.VALUE, right)));
    Numbers onLeft = numbers(left);
    Numbers onRight = numbers(right);
    if (onLeft.mayRoundFor(onRight)) {
      cases.add(new Case(Call.of(ValueKeys.ROUNDED, left), Call.of(ValueKeys.FLOAT, right)));
    }
    if (onRight.mayRoundFor(onLeft)) {
      cases.add(new Case(Call.of(ValueKeys.FLOAT, left), Call.of(ValueKeys.ROUNDED, right)));
    }
    return cases;
  }

  private Numbers numbers(Expression expression) {
    return Numbers.of(
        expression, v -> binders.assignment(v).map(this::numbers).orElseGet(() -> stored.apply(v)));
  }

  /**
   * A branch for each disjunct, if each equates the same two sides or tests one of them. A row gets
   * a key for every branch, which pays only where nothing else joins the sides.
   */
  private Optional<List<Branch>> alternatives(List<Expression> disjuncts) {
    Optional<Case> first =
        disjuncts.stream()
            .flatMap(this::equalities)
            .map(branch -> branch.cases().get(0))
            .filter(
                c -> Collections.disjoint(binders.regions(c.left()), binders.regions(c.right())))
            .findFirst();
    if (first.isEmpty()) {
      return Optional.empty();
    }
    Set<Integer> left = binders.regions(first.get().left());
    Set<Integer> right = binders.regions(first.get().right());
    List<Branch> branches = new ArrayList<>();
    for (Expression disjunct : disjuncts) {
      Stream.concat(equalities(disjunct), conjuncts(disjunct).stream().map(Equations::oneSided))
          .flatMap(branch -> Stream.of(branch, branch.flipped()))
          .filter(branch -> left.containsAll(binders.regions(branch.cases().get(0).left())))
          .filter(branch -> right.containsAll(binders.regions(branch.cases().get(0).right())))
          .findFirst()
          .ifPresent(branch -> branches.add(new Branch(disjunct, branch.cases())));
    }
    return branches.size() == disjuncts.size() ? Optional.of(branches) : Optional.empty();
  }

  private Stream<Branch> equalities(Expression condition) {
    return conjuncts(condition).stream().flatMap(conjunct -> equality(conjunct).stream());
  }

  /** The left rows that pass the condition meet all right rows. */
  private static Branch oneSided(Expression condition) {
    Expression passed = Call.of("if", condition, SAME_FOR_ALL, Constant.UNBOUND);
    Case all = new Case(Call.of(ValueKeys.VALUE, passed), Call.of(ValueKeys.VALUE, SAME_FOR_ALL));
    return new Branch(condition, List.of(all));
  }

  private static boolean areApart(Expression left, Expression right) {
    List<Variable> onLeft = left.variables().toList();
    List<Variable> onRight = right.variables().toList();
    return !onLeft.isEmpty() && !onRight.isEmpty() && Collections.disjoint(onLeft, onRight);
  }
}
