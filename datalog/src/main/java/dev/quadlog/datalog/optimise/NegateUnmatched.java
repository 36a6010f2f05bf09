package dev.quadlog.datalog.optimise;

import dev.quadlog.datalog.ast.Atom;
import dev.quadlog.datalog.ast.Constant;
import dev.quadlog.datalog.ast.Equality;
import dev.quadlog.datalog.ast.Literal;
import dev.quadlog.datalog.ast.Names;
import dev.quadlog.datalog.ast.Negation;
import dev.quadlog.datalog.ast.OuterJoin;
import dev.quadlog.datalog.ast.Program;
import dev.quadlog.datalog.ast.Rule;
import dev.quadlog.datalog.ast.Term;
import java.util.ArrayList;
import java.util.List;

/**
 * Turns an outer join into a negation, if only the rows without a match are kept.
 *
 * <pre>
 * opt(X, Y, Z) :- triple(X, Y, Z).
 * optional opt(X -> #unbound, Z)     =>   not opt(X, _, _), Z = #unbound
 * </pre>
 */
final class NegateUnmatched {
  private NegateUnmatched() {}

  static Program apply(Program program) {
    return program.mapRules(
        rule -> {
          Rule result = rule;
          for (OuterJoin join : rule.all(OuterJoin.class)) {
            if (rejectsMatches(join, program)) {
              result = result.replace(join, negate(join, Names.in(result)));
            }
          }
          return result;
        });
  }

  private static boolean rejectsMatches(OuterJoin join, Program program) {
    List<Rule> rules = program.definition(join.atom().predicate()).rules();
    return !rules.isEmpty()
        && join.atom().columns(Constant.UNBOUND::equals).stream()
            .filter(column -> column >= join.inputCount())
            .anyMatch(column -> rules.stream().allMatch(rule -> isBound(rule, column)));
  }

  private static boolean isBound(Rule rule, int column) {
    if (rule.head().argument(column) instanceof Constant constant) {
      return !constant.equals(Constant.UNBOUND);
    }
    return rule.all(Atom.class).stream()
        .anyMatch(
            atom -> atom.isStatement() && atom.arguments().contains(rule.head().argument(column)));
  }

  private static List<Literal> negate(OuterJoin join, Names variables) {
    List<Term> arguments = new ArrayList<>(join.inputs());
    List<Literal> literals = new ArrayList<>();
    for (Term output : join.outputs()) {
      arguments.add(variables.variable("_any"));
      literals.add(new Equality(output, Constant.UNBOUND));
    }
    literals.add(new Negation(new Atom(join.atom().predicate(), arguments)));
    return literals;
  }
}
