package dev.quadlog.datalog.function;

import dev.quadlog.common.Cancellation;
import dev.quadlog.datalog.ast.Call;
import dev.quadlog.datalog.ast.Constant;
import dev.quadlog.datalog.ast.Expression;
import dev.quadlog.datalog.ast.Variable;
import dev.quadlog.datalog.table.Batch;
import dev.quadlog.datalog.table.Terms;
import java.util.Arrays;
import java.util.List;
import java.util.function.LongSupplier;

/** Compiles expressions for one thread of one run of a program. */
public final class ExpressionCompiler {
  private final Terms terms;
  private final Cancellation cancellation;
  private final RunConstants run;

  /** Of the expression being compiled: its parts so far, and whether one of them reads texts. */
  private int parts;

  private boolean readsTexts;

  public ExpressionCompiler(Terms terms, Cancellation cancellation) {
    this(terms, cancellation, new RunConstants());
  }

  private ExpressionCompiler(Terms terms, Cancellation cancellation, RunConstants run) {
    this.cancellation = cancellation;
    this.terms = terms;
    this.run = run;
  }

  /**
   * A compiler for another thread of the same run. Its expressions give the same {@code now()} and
   * the same random values as those of this compiler. Any thread may call this method.
   */
  public ExpressionCompiler forThread(Terms other) {
    return new ExpressionCompiler(other, cancellation, run);
  }

  /** An expression on batches whose columns hold the variables of {@code layout}. */
  public BatchExpression compile(Expression expression, List<Variable> layout) {
    List<Variable> variables = expression.variables().distinct().toList();
    parts = 0;
    readsTexts = false;
    Evaluator evaluator = evaluator(expression, variables);
    int[] columns = variables.stream().mapToInt(layout::indexOf).toArray();
    return new BatchExpression(evaluator, columns, parts, readsTexts && columns.length == 1);
  }

  /** The id of an expression without variables, or {@link TermIds#NONE} on an error. */
  public long constant(Expression expression) {
    return compile(expression, List.of()).ids(Batch.unit())[0];
  }

  Evaluator evaluator(Expression expression, List<Variable> layout) {
    parts++;
    if (expression instanceof Variable variable) {
      int column = layout.indexOf(variable);
      Results out = new Results(terms);
      return rows -> out.show(rows.column(column), rows.size());
    }
    if (expression instanceof Constant constant) {
      long id = terms.id(constant);
      return repeat(() -> id);
    }
    Call call = (Call) expression;
    FunctionEntry function = Functions.of(call);
    readsTexts |= function.readsTexts();
    Evaluator evaluator = function.compile(new CallSite(call, layout, this));
    return hasVariable(call) ? evaluator : repeat(() -> evaluator.evaluate(Batch.unit()).id(0));
  }

  static boolean hasVariable(Expression expression) {
    if (expression instanceof Call call) {
      for (Expression argument : call.arguments()) {
        if (hasVariable(argument)) {
          return true;
        }
      }
    }
    return expression instanceof Variable;
  }

  /** The same id for every row. It is computed when it is first needed. */
  private Evaluator repeat(LongSupplier constant) {
    Results out = new Results(terms);
    return rows -> {
      long[] ids = out.ids;
      if (ids.length < rows.size()) {
        long id = ids.length == 0 ? constant.getAsLong() : ids[0];
        ids = new long[Math.max(rows.size(), Math.min(Batch.MAX_ROWS, 4 * ids.length))];
        Arrays.fill(ids, id);
      }
      return out.show(ids, rows.size());
    };
  }

  Terms terms() {
    return terms;
  }

  Cancellation cancellation() {
    return cancellation;
  }

  RunConstants run() {
    return run;
  }
}
