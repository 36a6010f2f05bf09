package dev.quadlog.datalog.optimise;

import dev.quadlog.datalog.analysis.Dependencies;
import dev.quadlog.datalog.ast.Atom;
import dev.quadlog.datalog.ast.Definition;
import dev.quadlog.datalog.ast.OuterJoin;
import dev.quadlog.datalog.ast.PredicateName;
import dev.quadlog.datalog.ast.Program;
import dev.quadlog.datalog.ast.Reference;
import dev.quadlog.datalog.ast.Rule;
import dev.quadlog.datalog.ast.Term;
import dev.quadlog.datalog.ast.Variable;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * Drops an atom that is only there to make a rule safe, because the one caller has matched it
 * already. Its variables become parameters.
 *
 * <pre>
 * opt(X, Y) :- left(X, _), right(Y), X &lt; Y.     =>   opt(X, Y) :- right(Y), X &lt; Y.
 * ans(X) :- left(X, Z), not opt(X, _).
 * </pre>
 */
final class RemoveGuards {
  private RemoveGuards() {}

  static Program apply(Program program) {
    Map<PredicateName, Long> uses = program.uses();
    Dependencies dependencies = new Dependencies(program);
    Map<PredicateName, Definition> changes = new HashMap<>();
    // Top-down, since an atom that a caller has lost vouches for nothing.
    List<PredicateName> predicates = new ArrayList<>(dependencies.bottomUp());
    Collections.reverse(predicates);
    for (PredicateName predicate : predicates) {
      for (Rule caller : changes.getOrDefault(predicate, program.definition(predicate)).rules()) {
        for (Reference call : caller.all(Reference.class)) {
          PredicateName name = call.atom().predicate();
          Definition callee = program.definition(name);
          if (!(call instanceof Atom)
              && uses.getOrDefault(name, 0L) == 1
              && callee.rules().size() == 1
              && !callee.isOpaque()) {
            Rule unguarded = unguard(callee.rules().get(0), call, caller);
            changes.put(name, callee.withRules(List.of(unguarded)));
          }
        }
      }
    }
    return program.with(changes);
  }

  private static Rule unguard(Rule callee, Reference call, Rule caller) {
    int inputs = call instanceof OuterJoin join ? join.inputCount() : call.atom().arity();
    Map<Term, Term> passed = new HashMap<>();
    for (int column = 0; column < inputs; column++) {
      if (callee.head().argument(column) instanceof Variable parameter) {
        passed.put(parameter, call.atom().argument(column));
      }
    }
    Set<Term> wildcards = Set.copyOf(callee.singletons());
    for (Atom guard : callee.all(Atom.class)) {
      for (Atom known : caller.all(Atom.class)) {
        if (!guard.isStored()
            && known.predicate().equals(guard.predicate())
            && IntStream.range(0, guard.arity())
                .allMatch(
                    i ->
                        wildcards.contains(guard.argument(i))
                            || known.argument(i).equals(passed.get(guard.argument(i))))) {
          return callee.without(guard);
        }
      }
    }
    return callee;
  }
}
