package dev.quadlog.datalog.function;

import static java.util.Objects.requireNonNull;

import dev.quadlog.datalog.ast.Call;
import dev.quadlog.datalog.ast.FunctionName;
import java.util.Optional;
import org.apache.jena.sys.JenaSystem;
import org.jspecify.annotations.Nullable;

/**
 * The registry of the functions of the rule language.
 *
 * <p>Each family of functions is a switch with one case for each function, whose labels are the
 * function's names. An entry is made when it is asked for, so that a query links only the lambdas
 * of the functions that it calls.
 */
public final class Functions {
  static final String FN = "http://www.w3.org/2005/xpath-functions#";
  static final String MATH = "http://www.w3.org/2005/xpath-functions/math#";

  /** Changes when a function gives another result, so that stored rules derive their facts anew. */
  public static final int VERSION = 2;

  static {
    JenaSystem.init();
  }

  private Functions() {}

  public static boolean exists(String name) {
    return named(name).isPresent();
  }

  /** The function with an operator's sign, a name in lower case or an IRI, if there is one. */
  public static Optional<FunctionEntry> named(String name) {
    return Optional.ofNullable(find(name));
  }

  /** The function of a call that has no {@link #fault}. */
  public static FunctionEntry of(Call call) {
    return call.name() instanceof FunctionName.Skolem skolem
        ? Nulls.skolem(skolem)
        : requireNonNull(find(call.function()), call.function());
  }

  /** What is wrong with a call, if anything. */
  public static Optional<String> fault(Call call) {
    if (call.isSkolem()) {
      return Optional.empty();
    }
    String name = call.function().contains(":") ? "<" + call.function() + ">" : call.function();
    FunctionEntry entry = find(call.function());
    return entry == null
        ? Optional.of("the function " + name + " is not supported")
        : entry.fault(call, name);
  }

  private static @Nullable FunctionEntry find(String name) {
    FunctionEntry entry = Logic.find(name);
    entry = entry != null ? entry : TermFunctions.find(name);
    entry = entry != null ? entry : NumberFunctions.find(name);
    entry = entry != null ? entry : StringFunctions.find(name);
    entry = entry != null ? entry : TimeFunctions.find(name);
    entry = entry != null ? entry : CastFunctions.find(name);
    entry = entry != null ? entry : Chance.find(name);
    entry = entry != null ? entry : Lists.find(name);
    entry = entry != null ? entry : Nulls.find(name);
    entry = entry != null ? entry : ValueKeys.find(name);
    return entry != null ? entry : LibraryFunctions.find(name);
  }
}
