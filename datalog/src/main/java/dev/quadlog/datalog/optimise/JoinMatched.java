package dev.quadlog.datalog.optimise;

import dev.quadlog.datalog.analysis.Safety;
import dev.quadlog.datalog.ast.Condition;
import dev.quadlog.datalog.ast.Constant;
import dev.quadlog.datalog.ast.Definition;
import dev.quadlog.datalog.ast.Equality;
import dev.quadlog.datalog.ast.Literal;
import dev.quadlog.datalog.ast.OuterJoin;
import dev.quadlog.datalog.ast.Program;
import dev.quadlog.datalog.ast.Rule;
import dev.quadlog.datalog.ast.Term;
import java.util.ArrayList;
import java.util.List;

/**
 * Turns an outer join into a plain one, if only the rows with a match are kept. EXISTS is such a
 * join, which can then start from its smaller side.
 *
 * <pre>
 * found(X, true) :- triple(X, :p, _).
 * optional found(X -> F), bound(F)     =>   found(X, F), F = true, bound(F)
 * </pre>
 */
final class JoinMatched {
  private JoinMatched() {}

  static Program apply(Program program) {
    return program.mapRules(
        rule -> {
          Rule result = rule;
          for (OuterJoin join : rule.all(OuterJoin.class)) {
            if (join.outputs().stream()
                    .anyMatch(output -> rule.body().contains(Condition.of("bound", output)))
                && isSelfContained(program.definition(join.atom().predicate()))) {
              result =
                  result.replace(join, join(join, program.definition(join.atom().predicate())));
            }
          }
          return result;
        });
  }

  /** A rule that needs values from its reader must stay behind the atoms that give them. */
  private static boolean isSelfContained(Definition definition) {
    return definition.rules().stream().allMatch(rule -> Safety.unsafeVariable(rule).isEmpty());
  }

  /** An output that is the same constant in all rules is that constant. */
  private static List<Literal> join(OuterJoin join, Definition definition) {
    List<Literal> literals = new ArrayList<>(List.of(join.atom()));
    for (int column = join.inputCount(); column < join.atom().arity(); column++) {
      int place = column;
      List<Term> values =
          definition.rules().stream().map(rule -> rule.head().argument(place)).distinct().toList();
      if (values.size() == 1 && values.get(0) instanceof Constant constant) {
        literals.add(new Equality(join.atom().argument(column), constant));
      }
    }
    return literals;
  }
}
