package dev.quadlog.datalog.analysis;

import dev.quadlog.datalog.ast.Aggregation;
import dev.quadlog.datalog.ast.Atom;
import dev.quadlog.datalog.ast.Call;
import dev.quadlog.datalog.ast.Condition;
import dev.quadlog.datalog.ast.Constant;
import dev.quadlog.datalog.ast.Equality;
import dev.quadlog.datalog.ast.Expression;
import dev.quadlog.datalog.ast.FunctionName;
import dev.quadlog.datalog.ast.Literal;
import dev.quadlog.datalog.ast.PredicateName;
import dev.quadlog.datalog.ast.Program;
import dev.quadlog.datalog.ast.Rule;
import dev.quadlog.datalog.ast.Variable;
import dev.quadlog.datalog.function.Functions;
import dev.quadlog.datalog.function.NullHandling;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Where invented values can get to, and which inventions can go on for ever.
 *
 * <p>An <em>inventor</em> is a rule with existential variables, or a Skolem function. Its nulls
 * reach a variable only if they reach every column in which the variable stands. One inventor feeds
 * another if its nulls reach that one's arguments. Those on or after a cycle are <em>endless</em>;
 * if there is none, the program is jointly acyclic, and its chase ends.
 */
public final class NullFlow {
  private final Map<String, Integer> numbers = new HashMap<>();
  private final Map<PredicateName, BitSet[]> columns = new HashMap<>();
  private final BitSet endless = new BitSet();

  public NullFlow(Program program) {
    Map<PredicateName, List<Rule>> readers = new HashMap<>();
    program
        .rules()
        .forEach(
            rule ->
                rule.all(Atom.class)
                    .forEach(
                        atom ->
                            readers
                                .computeIfAbsent(atom.predicate(), unused -> new ArrayList<>())
                                .add(rule)));
    List<Rule> inventing = program.rules().filter(rule -> !skolems(rule).isEmpty()).toList();
    Set<PredicateName> grown = new LinkedHashSet<>();
    inventing.forEach(rule -> spread(rule, grown));
    while (!grown.isEmpty()) {
      PredicateName predicate = grown.iterator().next();
      grown.remove(predicate);
      readers.getOrDefault(predicate, List.of()).forEach(rule -> spread(rule, grown));
    }
    findEndless(inventing);
  }

  /** The Skolem terms anywhere in a rule. */
  public static List<Call> skolems(Rule rule) {
    List<Call> found = new ArrayList<>();
    rule.mapCalls(
        call -> {
          if (call.isSkolem()) {
            found.add(call);
          }
          return call;
        });
    return found;
  }

  /** The name of the inventor that a Skolem term belongs to. */
  public static String inventor(Call skolem) {
    return ((FunctionName.Skolem) skolem.name()).inventor();
  }

  public boolean isFinite() {
    return endless.isEmpty();
  }

  public boolean isEndless(Call skolem) {
    return endless.get(number(skolem));
  }

  /** The bit that stands for the inventor of a Skolem term. */
  int number(Call skolem) {
    return numbers.computeIfAbsent(inventor(skolem), unused -> numbers.size());
  }

  /** The endless inventors whose nulls can stand in a column. */
  BitSet endlessAt(PredicateName predicate, int column) {
    BitSet found = at(predicate, column);
    found.and(endless);
    return found;
  }

  /** The variables that can hold a null of an endless inventor, each with those inventors. */
  Map<Variable, BitSet> harmful(Rule rule) {
    Map<Variable, BitSet> harmful = reach(rule);
    harmful.values().forEach(inventors -> inventors.and(endless));
    harmful.values().removeIf(BitSet::isEmpty);
    return harmful;
  }

  private BitSet at(PredicateName predicate, int column) {
    BitSet[] known = columns.get(predicate);
    return known == null ? new BitSet() : (BitSet) known[column].clone();
  }

  private void spread(Rule rule, Set<PredicateName> grown) {
    Map<Variable, BitSet> reach = reach(rule);
    Atom head = rule.head();
    BitSet[] targets =
        columns.computeIfAbsent(
            head.predicate(),
            unused -> Stream.generate(BitSet::new).limit(head.arity()).toArray(BitSet[]::new));
    for (int column = 0; column < targets.length; column++) {
      int before = targets[column].cardinality();
      targets[column].or(of(head.argument(column), reach));
      if (targets[column].cardinality() > before) {
        grown.add(head.predicate());
      }
    }
  }

  private Map<Variable, BitSet> reach(Rule rule) {
    Map<Variable, BitSet> reach = new LinkedHashMap<>();
    for (Atom atom : rule.all(Atom.class)) {
      for (int column = 0; column < atom.arity(); column++) {
        if (atom.argument(column) instanceof Variable variable) {
          BitSet here = at(atom.predicate(), column);
          reach.computeIfAbsent(variable, unused -> here).and(here);
        }
      }
    }
    rule.all(Condition.class)
        .forEach(test -> guarded(test.expression()).forEach(v -> reach.put(v, new BitSet())));
    for (int before = -1; before < reach.size(); ) {
      before = reach.size();
      for (Literal literal : rule.body()) {
        if (literal instanceof Equality equality) {
          assign(equality.target(), equality.value(), reach);
          assign(equality.value(), equality.target(), reach);
        } else if (literal instanceof Aggregation fold) {
          assign(fold.result(), fold.kind().selects() ? fold.argument() : Constant.TRUE, reach);
        }
      }
    }
    return reach;
  }

  private void assign(Expression target, Expression value, Map<Variable, BitSet> reach) {
    if (target instanceof Variable variable
        && !reach.containsKey(variable)
        && Safety.isKnown(value, reach.keySet())) {
      reach.put(variable, of(value, reach));
    }
  }

  private BitSet of(Expression value, Map<Variable, BitSet> reach) {
    BitSet found = new BitSet();
    if (value instanceof Variable variable) {
      found.or(reach.getOrDefault(variable, found));
    } else if (value instanceof Call call && call.isSkolem()) {
      found.set(number(call));
    } else if (value instanceof Call call && Functions.of(call).nulls() == NullHandling.PASSES_ON) {
      call.arguments().forEach(argument -> found.or(of(argument, reach)));
    }
    return found;
  }

  /** The variables that hold no null if a condition is true. */
  private static Stream<Variable> guarded(Expression condition) {
    if (!(condition instanceof Call call)) {
      return Stream.empty();
    }
    if (call.is("&&")) {
      return call.arguments().stream().flatMap(NullFlow::guarded);
    }
    Call test = call.is("!") && call.argument(0) instanceof Call inner ? inner : call;
    boolean guards =
        Functions.of(test).nulls() == (call.is("!") ? NullHandling.ACCEPTS : NullHandling.REJECTS);
    return guards && test.argument(0) instanceof Variable variable
        ? Stream.of(variable)
        : Stream.empty();
  }

  /** Takes away the inventors that nothing feeds, until only the endless ones are left. */
  private void findEndless(List<Rule> inventing) {
    Map<Integer, BitSet> feeders = new HashMap<>();
    for (Rule rule : inventing) {
      Map<Variable, BitSet> reach = reach(rule);
      for (Call skolem : skolems(rule)) {
        BitSet sources = feeders.computeIfAbsent(number(skolem), unused -> new BitSet());
        skolem.arguments().forEach(argument -> sources.or(of(argument, reach)));
      }
    }
    feeders.keySet().forEach(endless::set);
    for (int before = -1; before != endless.cardinality(); ) {
      before = endless.cardinality();
      feeders.forEach((inventor, sources) -> endless.set(inventor, sources.intersects(endless)));
    }
  }
}
