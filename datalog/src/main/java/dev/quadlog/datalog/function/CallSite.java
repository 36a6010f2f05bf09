package dev.quadlog.datalog.function;

import dev.quadlog.datalog.ast.Call;
import dev.quadlog.datalog.table.Terms;
import dev.quadlog.storage.term.TermIds;
import java.util.List;
import java.util.function.ToLongFunction;

/** One call whose arguments have been compiled, from which a function makes its evaluator. */
record CallSite(Call call, List<Evaluator> arguments, ExpressionCompiler compiler) {
  Evaluator argument(int position) {
    return arguments.get(position);
  }

  Terms terms() {
    return compiler.terms();
  }

  Evaluator ofId(Evaluator.IdFunction function) {
    return new Evaluator.OfId(terms(), function);
  }

  /**
   * An evaluator for a function of the arguments' ids, which may be unbound. If an argument is an
   * error, so is the result.
   */
  Evaluator ofIds(ToLongFunction<long[]> function) {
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
