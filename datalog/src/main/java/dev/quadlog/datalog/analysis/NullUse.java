package dev.quadlog.datalog.analysis;

import static java.util.stream.Collectors.joining;

import dev.quadlog.common.QuadlogException;
import dev.quadlog.datalog.ast.Aggregation;
import dev.quadlog.datalog.ast.Atom;
import dev.quadlog.datalog.ast.Call;
import dev.quadlog.datalog.ast.Condition;
import dev.quadlog.datalog.ast.Equality;
import dev.quadlog.datalog.ast.Expression;
import dev.quadlog.datalog.ast.Literal;
import dev.quadlog.datalog.ast.Negation;
import dev.quadlog.datalog.ast.Program;
import dev.quadlog.datalog.ast.Rule;
import dev.quadlog.datalog.ast.Term;
import dev.quadlog.datalog.ast.Variable;
import dev.quadlog.datalog.function.Functions;
import dev.quadlog.datalog.function.NullHandling;
import java.util.BitSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/**
 * What one rule does with the nulls of an endless chase. A variable that can hold one is
 * <em>harmful</em>, and <em>dangerous</em> if it also comes from the body and reaches the head.
 */
final class NullUse {
  final Rule rule;
  final Map<Variable, BitSet> harmful;
  private final NullFlow flow;
  private final Set<Variable> dangerous = new LinkedHashSet<>();

  NullUse(Rule rule, NullFlow flow) {
    this.rule = rule;
    this.flow = flow;
    harmful = flow.harmful(rule);
    Set<Variable> matched = Components.variables(rule.all(Atom.class));
    Stream.concat(rule.head().variables(), NullFlow.skolems(rule).stream().flatMap(Call::variables))
        .filter(variable -> harmful.containsKey(variable) && matched.contains(variable))
        .forEach(dangerous::add);
  }

  boolean carries() {
    return rule.head().variables().anyMatch(harmful::containsKey);
  }

  boolean isWarded() {
    return (dangerous.isEmpty() || ward().isPresent()) && computed().isEmpty();
  }

  Optional<Atom> ward() {
    if (dangerous.isEmpty()) {
      return Optional.empty();
    }
    return rule.all(Atom.class).stream()
        .filter(atom -> atom.arguments().containsAll(dangerous))
        .filter(
            atom ->
                joined(rule.without(atom)).stream()
                    .flatMap(Literal::variables)
                    .noneMatch(v -> harmful.containsKey(v) && atom.arguments().contains(v)))
        .findFirst();
  }

  /** An assignment that makes a null by other means than an existential variable. */
  private Optional<Equality> computed() {
    return rule.all(Equality.class).stream()
        .filter(e -> e.target() instanceof Variable v && harmful.containsKey(v))
        .filter(e -> !(e.value() instanceof Call call && call.isExistential()))
        .findFirst();
  }

  /** The literals of this rule, or of a part of it, that match nulls or tie them together. */
  List<Literal> joined(Rule part) {
    return part.body().stream()
        .filter(
            l -> l instanceof Atom || (l instanceof Condition && nullsIn(l.variables()).size() > 1))
        .toList();
  }

  /** The columns of a negation that stand for any value. */
  List<Integer> local(Negation negation) {
    Set<Variable> shared = Safety.shared(rule);
    return negation.atom().columns(term -> term instanceof Variable v && !shared.contains(v));
  }

  /** Throws if the rule could tell a finite part of the chase from the whole. */
  void check(Program program) {
    for (Literal literal : rule.body()) {
      if (literal instanceof Negation negation) {
        Atom atom = negation.atom();
        for (int column = 0; column < atom.arity(); column++) {
          if (atom.argument(column) instanceof Variable v
              && harmful
                  .getOrDefault(v, new BitSet())
                  .intersects(flow.endlessAt(atom.predicate(), column))) {
            throw undecided("a negation", v);
          }
        }
      } else if (literal instanceof Aggregation fold) {
        boolean ignoresRepeats = fold.distinct() || fold.kind().selects();
        nullsIn(
                ignoresRepeats
                    ? Stream.concat(fold.inputs(), rule.head().variables())
                    : rule.variables())
            .forEach(
                v -> {
                  throw undecided("an aggregate", v);
                });
      } else if (literal instanceof Condition condition) {
        checkTest(condition.expression());
      } else if (literal instanceof Equality equality) {
        equality.value().mapCalls(this::checkCall);
      }
    }
    if (program.definition(rule.predicate()).modifiers().dropsRows()
        && program.references().anyMatch(r -> r.atom().predicate().equals(rule.predicate()))) {
      nullsIn(rule.head().variables())
          .forEach(
              v -> {
                throw undecided("a choice of rows", v);
              });
    }
  }

  private void checkTest(Expression test) {
    if (test instanceof Call call && (call.is("&&") || call.is("||"))) {
      call.arguments().forEach(this::checkTest);
    } else if (!(test instanceof Call call
        && Functions.of(call).nulls() == NullHandling.JOINS
        && call.arguments().stream().allMatch(Term.class::isInstance))) {
      test.mapCalls(this::checkCall);
    }
  }

  /** Any other function gives the same for all nulls, or hands them on. */
  private Call checkCall(Call call) {
    NullHandling nulls = Functions.of(call).nulls();
    boolean compares = nulls == NullHandling.JOINS || nulls == NullHandling.COMPARES;
    if (compares
        && call.arguments().stream().filter(a -> !nullsIn(a.variables()).isEmpty()).count() > 1) {
      throw undecided("a comparison", nullsIn(call.variables()).get(0));
    }
    return call;
  }

  private List<Variable> nullsIn(Stream<Variable> variables) {
    return variables.filter(harmful::containsKey).distinct().toList();
  }

  private QuadlogException undecided(String what, Variable variable) {
    String reason =
        "%s depends on %s, which can be any of infinitely many invented values; first restrict it"
            + " to known ones, as %s does";
    if (rule.origin().isKnown()) {
      return rule.origin()
          .error(reason.formatted(what, variable.written(), "dom(" + variable.written() + ")"));
    }
    // The rule is part of a query, whose variables were given capitals.
    String name =
        variable.name().substring(0, 1).toLowerCase(Locale.ROOT) + variable.name().substring(1);
    return new QuadlogException(
        reason.formatted(
            what.equals("a negation") ? "OPTIONAL, MINUS or EXISTS" : what,
            name.matches("(id|blank|node|_any)(_\\d+)?") ? "a variable" : "?" + name,
            "FILTER(isIRI(...))"));
  }

  QuadlogException notWarded() {
    String reason;
    if (computed().isPresent()) {
      reason =
          "the value that it computes for %s can be nested ever more deeply"
              .formatted(((Variable) computed().get().target()).written());
    } else {
      reason =
          "its dangerous variables (%s) can hold invented values and reach the head, but no one atom has them all and shares no invented value with the others"
              .formatted(dangerous.stream().map(Variable::written).collect(joining(", ")));
    }
    if (!rule.origin().isKnown()) {
      return new QuadlogException(
          "a path can lead through infinitely many invented values, which is not supported;"
              + " --no-inference leaves them out");
    }
    return rule.origin()
        .error(
            "the rule is not warded, and the recursion may never end: "
                + reason
                + "; --max-depth runs it up to a bound");
  }
}
