package dev.quadlog.datalog.optimise;

import dev.quadlog.datalog.analysis.Safety;
import dev.quadlog.datalog.ast.Atom;
import dev.quadlog.datalog.ast.Definition;
import dev.quadlog.datalog.ast.Equality;
import dev.quadlog.datalog.ast.Names;
import dev.quadlog.datalog.ast.PredicateName;
import dev.quadlog.datalog.ast.Role;
import dev.quadlog.datalog.ast.Rule;
import dev.quadlog.datalog.ast.Term;
import dev.quadlog.datalog.ast.Variable;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Magic sets for a linear recursion that changes its key columns and hands the others on. Plain
 * magic sets would answer for every key on the way; this walks from each key that was asked for.
 *
 * <pre>
 * t(X, Y) :- e(X, Y).                 walk(K, K) :- magic(K).
 * t(X, Z) :- t(X, Y), e(Y, Z).   =>   walk(K, Y) :- walk(K, Z), e(Y, Z).
 * with the key Z                      t_1(X, K) :- walk(K, Y), e(X, Y).
 * </pre>
 */
final class WalkFromKeys {
  private WalkFromKeys() {}

  static Optional<MagicSets.Recursion> apply(
      Definition definition, List<Integer> keys, Names names) {
    PredicateName seed = names.predicate(Role.MAGIC);
    PredicateName walk = names.predicate(Role.WALK);
    PredicateName answer = names.copy(definition.rules().get(0).predicate());
    List<Variable> asked = Variable.columns(keys.size());
    List<Rule> rules =
        new ArrayList<>(List.of(Rule.of(pair(walk, asked, asked), Atom.of(seed, asked))));
    for (Rule rule : definition.rules()) {
      Names variables = Names.in(rule);
      List<Variable> origin = keys.stream().map(unused -> variables.variable("Key")).toList();
      Atom reached = pair(walk, origin, rule.head().arguments(keys));
      List<Atom> calls =
          rule.all(Atom.class).stream()
              .filter(a -> a.predicate().equals(rule.predicate()))
              .toList();
      if (calls.isEmpty()) {
        List<Term> head = new ArrayList<>(rule.head().arguments());
        keys.forEach(key -> head.set(key, origin.get(keys.indexOf(key))));
        rules.add(new Rule(new Atom(answer, head), rule.body()).with(reached));
        continue;
      }
      Atom call = calls.get(0);
      Rule step = new Rule(pair(walk, origin, call.arguments(keys)), rule.without(call).body());
      if (calls.size() > 1
          || !handsOn(rule, call, keys)
          || !rule.all(Equality.class).isEmpty()
          || Safety.unsafeVariable(step.with(reached)).isPresent()) {
        return Optional.empty();
      }
      rules.add(step.with(reached));
    }
    return Optional.of(new MagicSets.Recursion(rules, seed, answer, List.of()));
  }

  private static boolean handsOn(Rule rule, Atom call, List<Integer> keys) {
    return IntStream.range(0, call.arity())
        .filter(column -> !keys.contains(column))
        .allMatch(
            column ->
                call.argument(column).equals(rule.head().argument(column))
                    && rule.variables().filter(call.argument(column)::equals).count() == 2);
  }

  private static Atom pair(
      PredicateName predicate, List<? extends Term> from, List<? extends Term> to) {
    return new Atom(predicate, Stream.<Term>concat(from.stream(), to.stream()).toList());
  }
}
