package dev.quadlog.datalog.analysis;

import dev.quadlog.datalog.ast.Call;
import dev.quadlog.datalog.ast.Equality;
import dev.quadlog.datalog.ast.Literal;
import dev.quadlog.datalog.ast.PredicateName;
import dev.quadlog.datalog.ast.Program;
import dev.quadlog.datalog.ast.Reference;
import dev.quadlog.datalog.ast.Rule;
import java.util.HashSet;
import java.util.Set;

/** Finds the part of a program that a chase computes. */
public final class Chase {
  private Chase() {}

  /** The predicates that have an existential rule, or read one that has, in any number of steps. */
  public static Set<PredicateName> predicates(Program program, Dependencies dependencies) {
    Set<PredicateName> chased = new HashSet<>();
    for (PredicateName predicate : dependencies.bottomUp()) {
      if (!chased.contains(predicate)
          && program.definition(predicate).rules().stream()
              .anyMatch(rule -> chases(rule, chased))) {
        chased.addAll(dependencies.component(predicate));
      }
    }
    return chased;
  }

  private static boolean chases(Rule rule, Set<PredicateName> chased) {
    for (Literal literal : rule.body()) {
      if (literal instanceof Reference reference
          ? chased.contains(reference.atom().predicate())
          : literal instanceof Equality equality
              && equality.value() instanceof Call call
              && call.isExistential()) {
        return true;
      }
    }
    return false;
  }
}
