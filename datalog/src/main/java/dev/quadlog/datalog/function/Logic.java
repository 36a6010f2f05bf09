package dev.quadlog.datalog.function;

import dev.quadlog.datalog.table.Terms;
import dev.quadlog.storage.term.TermIds;
import dev.quadlog.storage.term.TermKind;
import java.util.List;
import java.util.function.Predicate;

/** The tests that need no more than ids and truth values. */
final class Logic {
  private Logic() {}

  static Evaluator.Test not(Evaluator operand) {
    return (batch, row) -> operand.test(batch, row).not();
  }

  /** One {@code decisive} operand settles the result, even if another is an error. */
  static Evaluator.Test connective(Truth decisive, List<Evaluator> operands) {
    return (batch, row) -> {
      Truth result = decisive.not();
      for (int i = 0; i < operands.size(); i++) {
        Truth truth = operands.get(i).test(batch, row);
        if (truth == decisive) {
          return decisive;
        }
        result = truth == Truth.ERROR ? truth : result;
      }
      return result;
    };
  }

  static Evaluator.Test bound(Evaluator operand) {
    return (batch, row) -> Truth.of(operand.id(batch, row) > TermIds.UNBOUND);
  }

  static Evaluator.Test compatible(Evaluator left, Evaluator right) {
    return (batch, row) -> {
      long one = left.id(batch, row);
      long other = right.id(batch, row);
      return Truth.of(one == other || one <= TermIds.UNBOUND || other <= TermIds.UNBOUND);
    };
  }

  static Evaluator.Test sameTerm(Evaluator left, Evaluator right) {
    return (batch, row) -> {
      long one = left.id(batch, row);
      long other = right.id(batch, row);
      return one > TermIds.UNBOUND && other > TermIds.UNBOUND
          ? Truth.of(one == other)
          : Truth.ERROR;
    };
  }

  static Evaluator.Test hasKind(Evaluator operand, Predicate<TermKind> test) {
    return (batch, row) -> {
      long id = operand.id(batch, row);
      return Terms.isTerm(id) ? Truth.of(test.test(TermKind.of(id))) : Truth.ERROR;
    };
  }
}
