package dev.quadlog.datalog;

import dev.quadlog.datalog.ast.Aggregation;
import dev.quadlog.datalog.ast.Atom;
import dev.quadlog.datalog.ast.Call;
import dev.quadlog.datalog.ast.Condition;
import dev.quadlog.datalog.ast.Constant;
import dev.quadlog.datalog.ast.Equality;
import dev.quadlog.datalog.ast.Expression;
import dev.quadlog.datalog.ast.Literal;
import dev.quadlog.datalog.ast.Negation;
import dev.quadlog.datalog.ast.PredicateName;
import dev.quadlog.datalog.ast.Rule;
import dev.quadlog.datalog.ast.Term;
import dev.quadlog.datalog.ast.Variable;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.jena.datatypes.xsd.XSDDatatype;

/** The slow twin: applies every rule to all facts until nothing is new. It knows only integers. */
final class NaiveEvaluator {
  private final Set<Atom> facts;

  NaiveEvaluator(Collection<Atom> stored) {
    facts = new HashSet<>(stored);
  }

  /** The rules of one stratum, whose bodies can run from left to right. */
  void saturate(List<Rule> rules) {
    for (int before = -1; before < facts.size(); ) {
      before = facts.size();
      rules.forEach(rule -> facts.addAll(consequences(rule)));
    }
  }

  List<String> rows(PredicateName predicate) {
    return facts.stream()
        .filter(fact -> fact.predicate().equals(predicate))
        .map(fact -> Programs.line(fact.arguments().stream().map(term -> ((Constant) term).node())))
        .sorted()
        .toList();
  }

  private List<Atom> consequences(Rule rule) {
    List<Map<Variable, Term>> solutions = List.of(Map.of());
    for (Literal literal : rule.body()) {
      solutions =
          literal instanceof Aggregation aggregation
              ? aggregate(aggregation, rule.head(), solutions)
              : solutions.stream().flatMap(solution -> extend(solution, literal)).toList();
    }
    return solutions.stream().map(solution -> rule.head().substitute(solution::get)).toList();
  }

  private Stream<Map<Variable, Term>> extend(Map<Variable, Term> solution, Literal literal) {
    if (literal instanceof Atom atom) {
      return facts.stream()
          .filter(fact -> fact.predicate().equals(atom.predicate()))
          .flatMap(fact -> unify(atom.arguments(), fact.arguments(), solution));
    }
    if (literal instanceof Equality equality) {
      return unify(
          List.of(equality.target()),
          List.of(constant(value(equality.value(), solution))),
          solution);
    }
    boolean holds =
        literal instanceof Negation negation
            ? extend(solution, negation.atom()).findAny().isEmpty()
            : value(((Condition) literal).expression(), solution) == 1;
    return holds ? Stream.of(solution) : Stream.empty();
  }

  private static Stream<Map<Variable, Term>> unify(
      List<Term> terms, List<Term> values, Map<Variable, Term> solution) {
    Map<Variable, Term> extended = new HashMap<>(solution);
    for (int i = 0; i < terms.size(); i++) {
      Term known =
          terms.get(i) instanceof Variable v
              ? extended.putIfAbsent(v, values.get(i))
              : terms.get(i);
      if (known != null && !known.equals(values.get(i))) {
        return Stream.empty();
      }
    }
    return Stream.of(extended);
  }

  private static List<Map<Variable, Term>> aggregate(
      Aggregation aggregation, Atom head, List<Map<Variable, Term>> solutions) {
    Map<Map<Variable, Term>, List<Long>> groups = new HashMap<>();
    for (Map<Variable, Term> solution : solutions) {
      Map<Variable, Term> key = new HashMap<>(solution);
      key.keySet().retainAll(head.variables().toList());
      groups
          .computeIfAbsent(key, unused -> new ArrayList<>())
          .add(value(aggregation.argument(), solution));
    }
    List<Map<Variable, Term>> results = new ArrayList<>();
    groups.forEach(
        (key, members) -> {
          LongSummaryStatistics all =
              (aggregation.distinct() ? Set.copyOf(members) : members)
                  .stream().mapToLong(n -> n).summaryStatistics();
          Map<Variable, Term> result = new HashMap<>(key);
          result.put(
              aggregation.result(),
              constant(
                  switch (aggregation.kind()) {
                    case COUNT -> all.getCount();
                    case SUM -> all.getSum();
                    default -> all.getMax();
                  }));
          results.add(result);
        });
    return results;
  }

  private static long value(Expression expression, Map<Variable, Term> solution) {
    if (expression instanceof Term term) {
      return Long.parseLong(
          ((Constant) term.substitute(solution::get)).node().getLiteralLexicalForm());
    }
    Call call = (Call) expression;
    long left = value(call.argument(0), solution);
    long right = value(call.argument(1), solution);
    return switch (call.function()) {
      case "+" -> left + right;
      case "<" -> left < right ? 1 : 0;
      case "==" -> left == right ? 1 : 0;
      default -> left != right ? 1 : 0;
    };
  }

  private static Constant constant(long value) {
    return Constant.typed(Long.toString(value), XSDDatatype.XSDinteger);
  }
}
