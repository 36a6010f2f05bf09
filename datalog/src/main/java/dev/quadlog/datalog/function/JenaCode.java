package dev.quadlog.datalog.function;

import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.apache.jena.sparql.expr.Expr;
import org.jspecify.annotations.Nullable;

/** The code of a function that Jena computes from the values of its arguments. */
record JenaCode(
    Function<List<Expr>, Expr> factory,
    Correction correction,
    boolean takesAnyTerm,
    RegexRehearsal.@Nullable Use regex)
    implements FunctionEntry.Code {

  static JenaCode jena(Function<List<Expr>, Expr> factory) {
    return new JenaCode(factory, Correction.NONE, false, null);
  }

  static JenaCode unary(Function<Expr, Expr> factory) {
    return jena(arguments -> factory.apply(arguments.get(0)));
  }

  static JenaCode binary(BiFunction<Expr, Expr, Expr> factory) {
    return jena(arguments -> factory.apply(arguments.get(0), arguments.get(1)));
  }

  /** An argument that a call may leave out. */
  static @Nullable Expr optional(List<Expr> arguments, int position) {
    return position < arguments.size() ? arguments.get(position) : null;
  }

  JenaCode corrected(Correction other) {
    return new JenaCode(factory, other, takesAnyTerm, regex);
  }

  /** Literals with a base direction are arguments too. This comes after any correction. */
  JenaCode takingDirections() {
    return corrected(Directions.around(correction));
  }

  /** Blank nodes and triple terms are arguments too. To any other function they are errors. */
  JenaCode takingAnyTerm() {
    return new JenaCode(factory, correction, true, regex);
  }

  /** The second argument is a regular expression, which must not outlast a cancellation. */
  JenaCode withRegex(RegexRehearsal.Use use) {
    return new JenaCode(factory, correction, takesAnyTerm, use);
  }

  @Override
  public Evaluator compile(CallSite site) {
    return new Evaluator.OfValue(site.terms(), new ValueFunction(this, site));
  }
}
