package dev.quadlog.datalog.function;

import dev.quadlog.common.Cancellation;
import dev.quadlog.storage.value.Value;
import dev.quadlog.storage.value.ValueError;

/**
 * The code of a function whose result is an error if an argument is one, or is unbound. A kernel
 * computes the rows that it can without objects, and the operation defines all the others.
 */
record StrictCode(Kernel kernel, Operation operation) implements FunctionEntry.Code {
  /** Computes one row from ids, primitives and bytes. */
  @FunctionalInterface
  interface Kernel {
    /** Sets the result and returns true, or leaves the row to the operation. */
    boolean compute(Results[] arguments, int row, Results out);
  }

  /** Computes one value, or throws a {@link ValueError}. */
  @FunctionalInterface
  interface Operation {
    Value apply(Value[] arguments);
  }

  private static final Kernel NO_KERNEL = (arguments, row, out) -> false;
  private static final Operation NO_OPERATION =
      arguments -> {
        throw new ValueError();
      };

  static StrictCode onValues(Operation operation) {
    return new StrictCode(NO_KERNEL, operation);
  }

  /** Each row that the kernel leaves is an error. */
  static StrictCode onRows(Kernel kernel) {
    return new StrictCode(kernel, NO_OPERATION);
  }

  /** With one more kernel, for the rows that the first leaves. */
  StrictCode or(Kernel other) {
    return new StrictCode(
        (a, row, out) -> kernel.compute(a, row, out) || other.compute(a, row, out), operation);
  }

  @Override
  public Evaluator compile(CallSite site) {
    Evaluator[] evaluators = site.arguments();
    Results[] arguments = new Results[evaluators.length];
    Value[] values = new Value[evaluators.length];
    Results out = site.newResults();
    Cancellation cancellation = site.compiler().cancellation();
    return rows -> {
      cancellation.check();
      for (int i = 0; i < arguments.length; i++) {
        arguments[i] = evaluators[i].evaluate(rows);
      }
      out.reset(rows.size());
      for (int row = 0; row < rows.size(); row++) {
        if (!areTerms(arguments, row)) {
          out.set(row, Results.ERROR);
        } else if (!kernel.compute(arguments, row, out)) {
          cancellation.check();
          operate(arguments, row, values, out);
        }
      }
      return out;
    };
  }

  private static boolean areTerms(Results[] arguments, int row) {
    for (Results argument : arguments) {
      if (!argument.isTerm(row)) {
        return false;
      }
    }
    return true;
  }

  private void operate(Results[] arguments, int row, Value[] values, Results out) {
    out.set(row, Results.ERROR);
    if (operation == NO_OPERATION) {
      return;
    }
    for (int i = 0; i < values.length; i++) {
      values[i] = arguments[i].value(row);
    }
    try {
      out.set(row, operation.apply(values));
    } catch (ValueError e) {
      out.set(row, Results.ERROR);
    }
  }
}
