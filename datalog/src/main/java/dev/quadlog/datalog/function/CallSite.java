package dev.quadlog.datalog.function;

import dev.quadlog.datalog.ast.Call;
import dev.quadlog.datalog.ast.Variable;
import dev.quadlog.datalog.table.Terms;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToLongFunction;

/** One call on batches with some columns, from which a function makes its evaluator. */
record CallSite(Call call, List<Variable> layout, ExpressionCompiler compiler) {
  int arity() {
    return call.arguments().size();
  }

  /** A new evaluator for an argument. */
  Evaluator argument(int position) {
    return compiler.evaluator(call.argument(position), layout);
  }

  Evaluator[] arguments() {
    Evaluator[] arguments = new Evaluator[arity()];
    Arrays.setAll(arguments, this::argument);
    return arguments;
  }

  /** A new evaluator for an argument that only some rows need. */
  Branch branch(int position) {
    return new Branch(call.argument(position), layout, compiler);
  }

  Terms terms() {
    return compiler.terms();
  }

  Results newResults() {
    return new Results(terms());
  }

  /**
   * An evaluator for a function of the arguments' ids, which may be unbound. If an argument is an
   * error, so is the result.
   */
  Evaluator ofIds(ToLongFunction<long[]> function) {
    Evaluator[] evaluators = arguments();
    Results[] arguments = new Results[evaluators.length];
    long[] ids = new long[evaluators.length];
    Results out = newResults();
    return rows -> {
      Arrays.setAll(arguments, i -> evaluators[i].evaluate(rows));
      out.reset(rows.size());
      for (int row = 0; row < rows.size(); row++) {
        boolean complete = true;
        for (int i = 0; complete && i < ids.length; i++) {
          ids[i] = arguments[i].id(row);
          complete = ids[i] != Results.ERROR;
        }
        compiler.cancellation().check();
        out.set(row, complete ? function.applyAsLong(ids) : Results.ERROR);
      }
      return out;
    };
  }
}
