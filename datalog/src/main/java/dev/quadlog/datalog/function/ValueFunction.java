package dev.quadlog.datalog.function;

import dev.quadlog.common.QuadlogException;
import dev.quadlog.datalog.ast.Call;
import dev.quadlog.datalog.ast.Constant;
import dev.quadlog.datalog.ast.Expression;
import dev.quadlog.datalog.table.Batch;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import org.apache.jena.query.QueryBuildException;
import org.apache.jena.shared.JenaException;
import org.apache.jena.sparql.engine.binding.BindingFactory;
import org.apache.jena.sparql.expr.E_Function;
import org.apache.jena.sparql.expr.Expr;
import org.apache.jena.sparql.expr.ExprException;
import org.apache.jena.sparql.expr.ExprFunction0;
import org.apache.jena.sparql.expr.NodeValue;
import org.apache.jena.sparql.function.FunctionEnv;
import org.jspecify.annotations.Nullable;

/**
 * A function that Jena computes from the values of its arguments. If an argument is an error, so is
 * the result.
 */
final class ValueFunction implements Evaluator.Computation {
  private final List<Evaluator> arguments;
  private final NodeValue[] values;
  private final boolean takesAnyTerm;
  private final Correction correction;
  private final @Nullable RegexRehearsal rehearsal;

  /** Null if the constants make every call an error. */
  private final @Nullable Supplier<NodeValue> jena;

  ValueFunction(JenaCode code, CallSite site) {
    Call call = site.call();
    arguments = site.arguments();
    rehearsal =
        code.regex() == null
            ? null
            : new RegexRehearsal(code.regex(), site.compiler().cancellation());
    values = new NodeValue[arguments.size()];
    takesAnyTerm = code.takesAnyTerm();
    correction = code.correction();
    List<Expr> inputs = new ArrayList<>();
    for (Expression argument : call.arguments()) {
      // Given a constant, Jena compiles a pattern once.
      NodeValue fixed =
          !inputs.isEmpty() && argument instanceof Constant c && !c.isReserved()
              ? NodeValue.makeNode(c.node())
              : null;
      inputs.add(
          fixed != null && (fixed.isString() || fixed.isIRI())
              ? fixed
              : new Placeholder(values, inputs.size()));
    }
    jena = create(code, call.function(), inputs, site.compiler().environment());
  }

  private static @Nullable Supplier<NodeValue> create(
      JenaCode code, String name, List<Expr> inputs, FunctionEnv environment) {
    try {
      Expr function = code.factory().apply(inputs);
      if (function instanceof E_Function library) {
        library.buildFunction(environment.getContext());
      }
      return () -> function.eval(BindingFactory.empty(), environment);
    } catch (ExprException e) {
      return null;
    } catch (QueryBuildException e) {
      throw new QuadlogException(
          "the function <" + name + "> does not take " + inputs.size() + " arguments", e);
    }
  }

  @Override
  public @Nullable NodeValue apply(Batch batch, int row) {
    for (int i = 0; i < values.length; i++) {
      NodeValue value = arguments.get(i).value(batch, row);
      // Jena would give the label of a blank node as its string.
      if (value == null || (!takesAnyTerm && (value.isBlank() || value.isTripleTerm()))) {
        return null;
      }
      values[i] = value;
    }
    try {
      if (rehearsal != null) {
        rehearsal.run(values);
      }
      return jena == null ? null : correction.apply(values, jena);
    } catch (JenaException
        | IllegalArgumentException
        | ArithmeticException
        | IndexOutOfBoundsException e) {
      // Not every function wraps what the JDK throws for a bad pattern, replacement or number.
      return null;
    }
  }

  /** Stands for an argument in Jena's expression. */
  private static final class Placeholder extends ExprFunction0 {
    private final NodeValue[] values;
    private final int position;

    Placeholder(NodeValue[] values, int position) {
      super("argument");
      this.values = values;
      this.position = position;
    }

    @Override
    public NodeValue eval(FunctionEnv unused) {
      return values[position];
    }

    @Override
    public Expr copy() {
      return this;
    }
  }
}
