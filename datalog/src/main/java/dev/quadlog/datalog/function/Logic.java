package dev.quadlog.datalog.function;

import static dev.quadlog.datalog.function.FunctionEntry.MANY;
import static dev.quadlog.datalog.function.FunctionEntry.function;

import dev.quadlog.storage.term.TermIds;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The connectives, the comparisons, and the functions that choose among their arguments. */
final class Logic {
  private Logic() {}

  static @Nullable FunctionEntry find(String name) {
    return switch (name) {
      case "!" -> function(1, site -> not(site.argument(0)));
      case "&&" -> function(2, MANY, site -> connective(Truth.FALSE, site.arguments()));
      case "||" -> function(2, MANY, site -> connective(Truth.TRUE, site.arguments()));
      case "bound" -> function(1, site -> bound(site.argument(0))).with(Monotonicity.KIND_TEST);
      case "==" -> comparison(name).with(NullHandling.JOINS);
      case "!=" -> comparison(name).with(NullHandling.COMPARES);
      case "<", "<=" -> comparison(name).with(Monotonicity.LESS);
      case ">", ">=" -> comparison(name).with(Monotonicity.GREATER);
      case "sameterm" ->
          function(2, site -> sameTerm(site.argument(0), site.argument(1)))
              .with(NullHandling.JOINS);
      case "comp" ->
          function(2, site -> compatible(site.argument(0), site.argument(1)))
              .with(NullHandling.JOINS);
      case "in" ->
          function(1, MANY, site -> new Membership(site.call(), site.arguments(), site.terms()))
              .with(NullHandling.COMPARES);
      case "if" ->
          function(3, Logic::choice)
              .with(NullHandling.PASSES_ON)
              .with(NumericResult.LIKE_ARGUMENTS);
      case "coalesce" ->
          function(0, MANY, Logic::coalesce)
              .with(NullHandling.PASSES_ON)
              .with(NumericResult.LIKE_ARGUMENTS);
      default -> null;
    };
  }

  private static FunctionEntry comparison(String sign) {
    return function(
        2,
        site ->
            Comparison.withSign(sign)
                .orElseThrow()
                .of(site.argument(0), site.argument(1), site.terms()));
  }

  private static Evaluator.Test not(Evaluator operand) {
    return (batch, row) -> operand.test(batch, row).not();
  }

  /** One {@code decisive} operand settles the result, even if another is an error. */
  private static Evaluator.Test connective(Truth decisive, List<Evaluator> operands) {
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

  private static Evaluator.Test bound(Evaluator operand) {
    return (batch, row) -> Truth.of(operand.id(batch, row) > TermIds.UNBOUND);
  }

  private static Evaluator.Test compatible(Evaluator left, Evaluator right) {
    return (batch, row) -> {
      long one = left.id(batch, row);
      long other = right.id(batch, row);
      return Truth.of(one == other || one <= TermIds.UNBOUND || other <= TermIds.UNBOUND);
    };
  }

  private static Evaluator.Test sameTerm(Evaluator left, Evaluator right) {
    return (batch, row) -> {
      long one = left.id(batch, row);
      long other = right.id(batch, row);
      return one > TermIds.UNBOUND && other > TermIds.UNBOUND
          ? Truth.of(one == other)
          : Truth.ERROR;
    };
  }

  private static Evaluator choice(CallSite site) {
    Evaluator condition = site.argument(0);
    Evaluator then = site.argument(1);
    Evaluator otherwise = site.argument(2);
    return site.ofId(
        (batch, row) ->
            switch (condition.test(batch, row)) {
              case TRUE -> then.id(batch, row);
              case FALSE -> otherwise.id(batch, row);
              case ERROR -> TermIds.NONE;
            });
  }

  private static Evaluator coalesce(CallSite site) {
    List<Evaluator> candidates = site.arguments();
    long fallback = site.call().isTotal() ? TermIds.UNBOUND : TermIds.NONE;
    return site.ofId(
        (batch, row) -> {
          for (int i = 0; i < candidates.size(); i++) {
            long id = candidates.get(i).id(batch, row);
            if (id > TermIds.UNBOUND) {
              return id;
            }
          }
          return fallback;
        });
  }
}
