package dev.quadlog.datalog.function;

import dev.quadlog.common.Cancellation;
import dev.quadlog.datalog.ast.Call;
import dev.quadlog.datalog.ast.Constant;
import dev.quadlog.datalog.ast.Expression;
import dev.quadlog.datalog.ast.Variable;
import dev.quadlog.datalog.table.Terms;
import java.util.List;
import org.apache.jena.sparql.function.FunctionEnv;
import org.jspecify.annotations.Nullable;

/** Makes evaluators for one run of a program. */
public final class ExpressionCompiler {
  private final Terms terms;
  private final Lists lists;
  private final Cancellation cancellation;
  private final RunConstants run;
  private @Nullable FunctionEnv environment;

  public ExpressionCompiler(Terms terms, Cancellation cancellation) {
    this(terms, cancellation, new RunConstants());
  }

  private ExpressionCompiler(Terms terms, Cancellation cancellation, RunConstants run) {
    this.cancellation = cancellation;
    this.terms = terms;
    this.run = run;
    lists = new Lists(terms);
  }

  /**
   * A compiler for another thread of the same run. Its evaluators give the same {@code now()} and
   * the same random values as those of this compiler. Any thread may call this method.
   */
  public ExpressionCompiler forThread(Terms other) {
    return new ExpressionCompiler(other, cancellation, run);
  }

  /** An evaluator for batches whose columns hold the variables of {@code layout}. */
  public Evaluator compile(Expression expression, List<Variable> layout) {
    if (expression instanceof Variable variable) {
      int column = layout.indexOf(variable);
      return new Evaluator.OfId(terms, (batch, row) -> batch.column(column)[row]);
    }
    if (expression instanceof Constant constant) {
      long id = terms.id(constant);
      return new Evaluator.OfId(terms, (batch, row) -> id);
    }
    Call call = (Call) expression;
    List<Evaluator> arguments = call.arguments().stream().map(a -> compile(a, layout)).toList();
    return Functions.of(call).compile(new CallSite(call, arguments, this));
  }

  Terms terms() {
    return terms;
  }

  Lists lists() {
    return lists;
  }

  Cancellation cancellation() {
    return cancellation;
  }

  Chance chance() {
    return run.chance();
  }

  FunctionEnv environment() {
    if (environment == null) {
      environment = run.newEnvironment();
    }
    return environment;
  }
}
