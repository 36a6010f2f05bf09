package dev.quadlog.datalog.optimise;

import dev.quadlog.datalog.analysis.Components;
import dev.quadlog.datalog.analysis.Dependencies;
import dev.quadlog.datalog.ast.Atom;
import dev.quadlog.datalog.ast.Call;
import dev.quadlog.datalog.ast.Condition;
import dev.quadlog.datalog.ast.Constant;
import dev.quadlog.datalog.ast.Definition;
import dev.quadlog.datalog.ast.Equality;
import dev.quadlog.datalog.ast.Expression;
import dev.quadlog.datalog.ast.Literal;
import dev.quadlog.datalog.ast.Negation;
import dev.quadlog.datalog.ast.OuterJoin;
import dev.quadlog.datalog.ast.PredicateName;
import dev.quadlog.datalog.ast.Program;
import dev.quadlog.datalog.ast.Reference;
import dev.quadlog.datalog.ast.Rule;
import dev.quadlog.datalog.ast.Term;
import dev.quadlog.datalog.ast.Variable;
import dev.quadlog.datalog.function.Comparison;
import dev.quadlog.datalog.table.Terms;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * Decides what needs no data: resolves equalities, and drops dead literals and dead or repeated
 * rules.
 *
 * <pre>
 * p(X, Y) :- e(X, Y), Y == :a &amp;&amp; X > 1, not empty(X).   =>   p(X, :a) :- e(X, :a), X > 1.
 * </pre>
 */
public final class Simplify {
  private static final Condition NEVER = new Condition(Constant.FALSE);

  private final Set<PredicateName> empty = new HashSet<>();

  private Simplify() {}

  public static Program apply(Program program) {
    Simplify pass = new Simplify();
    Map<PredicateName, Definition> simplified = new HashMap<>();
    for (PredicateName predicate : new Dependencies(program).bottomUp()) {
      if (program.definitions().containsKey(predicate)) {
        Definition definition = program.definition(predicate);
        Stream<Rule> rules =
            definition.rules().stream()
                .map(rule -> pass.simplify(rule, definition.counts(rule)))
                .filter(rule -> !rule.body().contains(NEVER));
        List<Rule> kept = (definition.bag() ? rules : rules.distinct()).toList();
        simplified.put(
            predicate, kept.isEmpty() ? Definition.of(kept) : definition.withRules(kept));
        if (kept.isEmpty()) {
          pass.empty.add(predicate);
        }
      }
    }
    return program.with(simplified);
  }

  private Rule simplify(Rule original, boolean counts) {
    Rule rule = original;
    for (Rule before = null; !rule.body().isEmpty() && !rule.equals(before); ) {
      before = rule;
      Set<Term> unused = Set.copyOf(rule.singletons());
      Set<Variable> stored =
          Components.variables(rule.all(Atom.class).stream().filter(Atom::isStatement).toList());
      Stream<Literal> body =
          rule.body().stream()
              .filter(literal -> !isIdle(literal, unused, counts))
              .flatMap(literal -> reduce(literal, stored));
      rule = resolveEqualities(rule.withBody((counts ? body : body.distinct()).toList()));
    }
    return rule;
  }

  /** Whether a literal always holds, and only binds variables that nothing reads. */
  private static boolean isIdle(Literal literal, Set<Term> unused, boolean counts) {
    if (literal instanceof OuterJoin join) {
      return !counts && unused.containsAll(join.outputs());
    }
    return literal instanceof Equality equality
        && unused.contains(equality.target())
        && equality.value() instanceof Call call
        && call.isTotal();
  }

  private Stream<Literal> reduce(Literal literal, Set<Variable> stored) {
    if (literal instanceof Condition condition) {
      return reduce(condition.expression(), stored);
    }
    if (!(literal instanceof Reference reference) || !isEmpty(reference.atom())) {
      return Stream.of(literal);
    }
    if (reference instanceof OuterJoin join) {
      return join.outputs().stream().map(output -> new Equality(output, Constant.UNBOUND));
    }
    return holdsIf(reference instanceof Negation);
  }

  private static Stream<Literal> reduce(Expression condition, Set<Variable> stored) {
    if (condition instanceof Call call && call.is("&&")) {
      return call.arguments().stream().flatMap(conjunct -> reduce(conjunct, stored));
    }
    Predicate<Expression> isBound =
        e -> e instanceof Variable v ? stored.contains(v) : !e.equals(Constant.UNBOUND);
    if (condition instanceof Call call && call.is("!") && call.argument(0) instanceof Call inner) {
      if (inner.is("bound") && inner.argument(0) instanceof Term term) {
        return Stream.of(new Equality(term, Constant.UNBOUND));
      }
    } else if (condition instanceof Call call
        && !call.arguments().isEmpty()
        && call.arguments().stream().allMatch(Term.class::isInstance)) {
      List<Expression> arguments = call.arguments();
      boolean unbound = arguments.contains(Constant.UNBOUND);
      if (call.is("bound") && (unbound || isBound.test(arguments.get(0)))) {
        return holdsIf(!unbound);
      }
      if (call.is("comp") && unbound) {
        return holdsIf(true);
      }
      if ((call.is("comp") && arguments.stream().allMatch(isBound))
          || (call.is("sameterm") && arguments.stream().anyMatch(isBound))
          || (call.is("==") && arguments.stream().anyMatch(Simplify::equalsOnlyItself))) {
        return Stream.of(new Equality((Term) arguments.get(0), arguments.get(1)));
      }
    }
    return condition.equals(Constant.TRUE) ? holdsIf(true) : Stream.of(new Condition(condition));
  }

  private static boolean equalsOnlyItself(Expression expression) {
    return expression instanceof Constant constant
        && (constant.node().isURI() || constant.node().isLiteral())
        && !Comparison.hasOtherSpellings(Terms.kindOf(constant.node()));
  }

  private boolean isEmpty(Atom atom) {
    return atom.isStatement()
        ? atom.arguments().stream().anyMatch(t -> t instanceof Constant c && c.isReserved())
        : empty.contains(atom.predicate());
  }

  private static Stream<Literal> holdsIf(boolean truth) {
    return truth ? Stream.empty() : Stream.of(NEVER);
  }

  /** Leaves no equality of two terms. */
  public static Rule resolveEqualities(Rule rule) {
    for (Equality equality : rule.all(Equality.class)) {
      if (equality.value() instanceof Term value) {
        Rule rest = rule.without(equality);
        if (equality.target() instanceof Variable target) {
          return resolveEqualities(rest.substitute(target, value));
        }
        if (value instanceof Variable variable) {
          return resolveEqualities(rest.substitute(variable, equality.target()));
        }
        return resolveEqualities(value.equals(equality.target()) ? rest : rest.with(NEVER));
      }
    }
    return rule;
  }
}
