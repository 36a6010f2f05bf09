package dev.quadlog.datalog.syntax;

import dev.quadlog.datalog.ast.Call;
import dev.quadlog.datalog.ast.Constant;
import dev.quadlog.datalog.ast.Expression;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.apache.jena.vocabulary.XSD;

/** Vadalog's functions, in terms of SPARQL's. */
final class Dialect {
  private record Macro(int least, int most, Function<List<Expression>, Call> expansion) {}

  private static final String XSD = "http://www.w3.org/2001/XMLSchema#";
  private static final String MATH = "http://www.w3.org/2005/xpath-functions/math#";
  private static final Map<String, Macro> MACROS = new HashMap<>();

  static {
    alias("string_length", "strlen", 1);
    alias("starts_with", "strstarts", 2);
    alias("ends_with", "strends", 2);
    alias("to_lower", "lcase", 1);
    alias("to_upper", "ucase", 1);
    alias("as_string", "str", 1);
    alias("as_int", XSD + "integer", 1);
    alias("as_long", XSD + "integer", 1);
    alias("as_double", XSD + "double", 1);
    alias("as_boolean", XSD + "boolean", 1);
    alias("math:abs", "abs", 1);
    alias("math:round", "round", 1);
    alias("math:sqrt", MATH + "sqrt", 1);
    alias("math:pow", MATH + "pow", 2);
    alias("collections:size", "list.size", 1);
    alias("collections:contains", "list.contains", 2);
    alias("collections:add", "list.add", 2);
    MACROS.put("substring", new Macro(2, 3, Dialect::substring));
    MACROS.put("regex:contains", new Macro(2, 3, Dialect::search));
  }

  private Dialect() {}

  static boolean has(String name) {
    return MACROS.containsKey(name);
  }

  /**
   * What a call means. One that is no macro, or has the wrong number of arguments, stays as it is.
   */
  static Call expand(Call call) {
    Macro macro = MACROS.get(call.function());
    int count = call.arguments().size();
    return macro != null && count >= macro.least() && count <= macro.most()
        ? macro.expansion().apply(call.arguments())
        : call;
  }

  private static void alias(String name, String function, int arity) {
    MACROS.put(name, new Macro(arity, arity, arguments -> new Call(function, arguments)));
  }

  /** It counts from 0, and its third argument is where to stop. */
  private static Call substring(List<Expression> arguments) {
    Call start = Call.of("+", arguments.get(1), Constant.integer(1));
    return arguments.size() == 2
        ? Call.of("substr", arguments.get(0), start)
        : Call.of(
            "substr", arguments.get(0), start, Call.of("-", arguments.get(2), arguments.get(1)));
  }

  private static Call search(List<Expression> arguments) {
    List<Expression> translated = new ArrayList<>(arguments);
    if (arguments.size() == 3) {
      // An unknown flag stays as it is, which is an error to regex.
      Expression flag = arguments.get(2);
      Map<Expression, String> flags =
          Map.of(
              Constant.string("CASE_INSENSITIVE"),
              "i",
              Constant.string("MULTILINE"),
              "m",
              Constant.string("DOTALL"),
              "s");
      translated.set(2, flags.containsKey(flag) ? Constant.string(flags.get(flag)) : flag);
    }
    return new Call("regex", translated);
  }
}
