package dev.quadlog.datalog.expression;

import dev.quadlog.common.QuadlogException;
import dev.quadlog.datalog.ast.Call;
import dev.quadlog.datalog.ast.Constant;
import dev.quadlog.datalog.ast.Expression;
import dev.quadlog.datalog.table.Batch;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.apache.jena.datatypes.xsd.XSDDatatype;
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

/** A function that Jena computes from the values of its arguments. Any error among them is its. */
final class ValueFunction implements Evaluator.Computation {
  private static final Set<String> TAKING_ANY_TERM = Set.of("isnumeric", "haslang", "haslangdir");

  private final List<Evaluator> arguments;
  private final List<Placeholder> placeholders = new ArrayList<>();
  private final FunctionEnv environment;
  private final boolean takesAnyTerm;
  private final boolean onStrings;
  private final String name;
  private final @Nullable Expr function;

  ValueFunction(Call call, List<Evaluator> arguments, FunctionEnv environment) {
    this.arguments = arguments;
    this.environment = environment;
    name = call.function();
    onStrings = Directions.FUNCTIONS.contains(name);
    takesAnyTerm = TAKING_ANY_TERM.contains(name);
    List<Expr> inputs = new ArrayList<>();
    for (Expression argument : call.arguments()) {
      Placeholder placeholder = new Placeholder();
      placeholders.add(placeholder);
      // Given a constant, Jena compiles a pattern once.
      NodeValue fixed =
          argument instanceof Constant c && !c.isReserved() ? NodeValue.makeNode(c.node()) : null;
      inputs.add(fixed != null && (fixed.isString() || fixed.isIRI()) ? fixed : placeholder);
    }
    function = create(call.function(), inputs, environment);
  }

  /** Null if the constants make every call an error. */
  private static @Nullable Expr create(String name, List<Expr> inputs, FunctionEnv environment) {
    try {
      Expr function = Functions.create(name, inputs);
      if (function instanceof E_Function library) {
        library.buildFunction(environment.getContext());
      }
      return function;
    } catch (ExprException e) {
      return null;
    } catch (QueryBuildException e) {
      throw new QuadlogException("bad call of <" + name + ">: " + e.getMessage(), e);
    }
  }

  @Override
  public @Nullable NodeValue apply(Batch batch, int row) {
    for (int i = 0; i < arguments.size(); i++) {
      NodeValue value = arguments.get(i).value(batch, row);
      // Jena would give the label of a blank node as its string.
      if (value == null || (!takesAnyTerm && (value.isBlank() || value.isTripleTerm()))) {
        return null;
      }
      placeholders.get(i).value = onStrings ? Directions.hide(value) : value;
    }
    try {
      return function == null
          ? null
          : canonical(function.eval(BindingFactory.empty(), environment));
    } catch (JenaException
        | IllegalArgumentException
        | ArithmeticException
        | IndexOutOfBoundsException e) {
      // Not every function wraps what the JDK throws for a bad pattern, replacement or number.
      return null;
    }
  }

  /** Mends a result. A cast gives a value, where Jena may keep the spelling of the argument. */
  private NodeValue canonical(NodeValue result) {
    if (onStrings) {
      return Directions.restore(result);
    }
    if (name.equals(XSDDatatype.XSDboolean.getURI())) {
      return NodeValue.booleanReturn(result.getBoolean());
    }
    return name.equals(XSDDatatype.XSDinteger.getURI())
        ? NodeValue.makeInteger(result.getInteger())
        : result;
  }

  /** Stands for an argument in Jena's expression. */
  private static final class Placeholder extends ExprFunction0 {
    private NodeValue value = NodeValue.FALSE;

    Placeholder() {
      super("argument");
    }

    @Override
    public NodeValue eval(FunctionEnv unused) {
      return value;
    }

    @Override
    public Expr copy() {
      return this;
    }
  }
}
