package dev.quadlog.datalog.expression;

import dev.quadlog.datalog.ast.Call;
import dev.quadlog.datalog.ast.Constant;
import dev.quadlog.datalog.ast.Expression;
import dev.quadlog.datalog.ast.Variable;
import dev.quadlog.datalog.term.Terms;
import dev.quadlog.storage.term.TermIds;
import dev.quadlog.storage.term.TermKind;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.function.ToLongFunction;
import org.apache.jena.sparql.function.FunctionEnv;
import org.apache.jena.sparql.function.FunctionEnvBase;
import org.apache.jena.sparql.util.Context;
import org.jspecify.annotations.Nullable;

/** Makes evaluators for one run of a program. */
public final class ExpressionCompiler {
  private final Terms terms;
  private @Nullable FunctionEnv environment;

  public ExpressionCompiler(Terms terms) {
    this.terms = terms;
  }

  /** An evaluator for batches whose columns hold the variables of {@code layout}. */
  public Evaluator compile(Expression expression, List<Variable> layout) {
    if (expression instanceof Variable variable) {
      int column = layout.indexOf(variable);
      return ofId((batch, row) -> batch.column(column)[row]);
    }
    if (expression instanceof Constant constant) {
      long id = terms.id(constant);
      return ofId((batch, row) -> id);
    }
    Call call = (Call) expression;
    List<Evaluator> arguments = call.arguments().stream().map(a -> compile(a, layout)).toList();
    if (call.isSkolem()) {
      return skolem(call.function(), arguments);
    }
    Optional<Comparison> comparison = Comparison.withSign(call.function());
    if (comparison.isPresent()) {
      return comparison.get().of(arguments.get(0), arguments.get(1), terms);
    }
    return switch (call.function()) {
      case "!" -> not(arguments.get(0));
      case "&&" -> connective(Truth.FALSE, arguments.get(0), arguments.get(1));
      case "||" -> connective(Truth.TRUE, arguments.get(0), arguments.get(1));
      case "bound" -> bound(arguments.get(0));
      case "comp" -> compatible(arguments.get(0), arguments.get(1));
      case "sameterm" -> sameTerm(arguments.get(0), arguments.get(1));
      case "isiri", "isuri" -> kindTest(arguments.get(0), kind -> kind == TermKind.IRI);
      case "isliteral" -> kindTest(arguments.get(0), TermKind::isLiteral);
      case "isblank" ->
          kindTest(arguments.get(0), k -> k == TermKind.BLANK || k == TermKind.LABELLED_NULL);
      case "if" -> choice(arguments.get(0), arguments.get(1), arguments.get(2));
      case "coalesce" -> coalesce(arguments, call.isTotal() ? TermIds.UNBOUND : TermIds.NONE);
      case "in" -> new Membership(call, arguments, terms);
      default -> new ValueFunction(call, arguments, environment(), terms);
    };
  }

  /** One for the run, so that {@code now()} is one instant. */
  private FunctionEnv environment() {
    if (environment == null) {
      Context context = new Context();
      Context.setCurrentDateTime(context);
      environment = new FunctionEnvBase(context);
    }
    return environment;
  }

  private Evaluator ofId(Evaluator.IdFunction function) {
    return new Evaluator.OfId(terms, function);
  }

  private static Evaluator.Test not(Evaluator operand) {
    return (batch, row) -> operand.test(batch, row).not();
  }

  /** One {@code decisive} operand settles the result, even if the other is an error. */
  private static Evaluator.Test connective(Truth decisive, Evaluator left, Evaluator right) {
    return (batch, row) -> {
      Truth first = left.test(batch, row);
      if (first == decisive) {
        return decisive;
      }
      Truth second = right.test(batch, row);
      return second == decisive || first != Truth.ERROR ? second : Truth.ERROR;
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

  private static Evaluator.Test kindTest(Evaluator operand, Predicate<TermKind> test) {
    return (batch, row) -> {
      long id = operand.id(batch, row);
      return Terms.isTerm(id) ? Truth.of(test.test(TermKind.of(id))) : Truth.ERROR;
    };
  }

  private Evaluator choice(Evaluator condition, Evaluator then, Evaluator otherwise) {
    return ofId(
        (batch, row) ->
            switch (condition.test(batch, row)) {
              case TRUE -> then.id(batch, row);
              case FALSE -> otherwise.id(batch, row);
              case ERROR -> TermIds.NONE;
            });
  }

  private Evaluator coalesce(List<Evaluator> candidates, long fallback) {
    return ofId(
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

  private Evaluator skolem(String name, List<Evaluator> arguments) {
    ToLongFunction<long[]> function = terms.skolem(name, arguments.size());
    long[] ids = new long[arguments.size()];
    return ofId(
        (batch, row) -> {
          for (int i = 0; i < ids.length; i++) {
            ids[i] = arguments.get(i).id(batch, row);
            if (ids[i] == TermIds.NONE) {
              return TermIds.NONE;
            }
          }
          return function.applyAsLong(ids);
        });
  }
}
