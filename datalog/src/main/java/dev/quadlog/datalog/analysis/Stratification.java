package dev.quadlog.datalog.analysis;

import dev.quadlog.common.QuadlogException;
import dev.quadlog.datalog.ast.Modifiers;
import dev.quadlog.datalog.ast.Negation;
import dev.quadlog.datalog.ast.Program;
import dev.quadlog.datalog.ast.Reference;
import dev.quadlog.datalog.ast.Rule;
import java.util.Set;

/** A predicate must be complete before it is negated, aggregated or sliced. */
public final class Stratification {
  private Stratification() {}

  public static void check(Program program) {
    Dependencies dependencies = new Dependencies(program, program.definitions().keySet());
    for (Rule rule : program.rules().toList()) {
      Set<String> component = dependencies.component(rule.predicate());
      for (Reference reference : rule.all(Reference.class)) {
        String target = reference.atom().predicate();
        if (!component.contains(target)) {
          continue;
        }
        if (reference instanceof Negation) {
          throw cycle(rule, "the negation of " + target);
        }
        if (rule.aggregates()) {
          throw cycle(rule, "an aggregate over " + target);
        }
        if (!program.definition(target).modifiers().equals(Modifiers.NONE)) {
          throw cycle(rule, "the @post of " + target);
        }
      }
    }
  }

  private static QuadlogException cycle(Rule rule, String through) {
    return new QuadlogException(
        "the program is not stratified: %s depends on itself through %s"
            .formatted(rule.predicate(), through));
  }
}
