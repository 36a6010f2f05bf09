package dev.quadlog.datalog.function;

import static java.util.Objects.requireNonNull;

import dev.quadlog.datalog.ast.Call;
import dev.quadlog.datalog.ast.Constant;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.regex.Pattern;
import org.apache.jena.sparql.expr.E_Add;
import org.apache.jena.sparql.expr.E_Datatype;
import org.apache.jena.sparql.expr.E_DateTimeDay;
import org.apache.jena.sparql.expr.E_DateTimeHours;
import org.apache.jena.sparql.expr.E_DateTimeMinutes;
import org.apache.jena.sparql.expr.E_DateTimeMonth;
import org.apache.jena.sparql.expr.E_DateTimeSeconds;
import org.apache.jena.sparql.expr.E_DateTimeTZ;
import org.apache.jena.sparql.expr.E_DateTimeTimezone;
import org.apache.jena.sparql.expr.E_DateTimeYear;
import org.apache.jena.sparql.expr.E_Divide;
import org.apache.jena.sparql.expr.E_Function;
import org.apache.jena.sparql.expr.E_HasLang;
import org.apache.jena.sparql.expr.E_HasLangDir;
import org.apache.jena.sparql.expr.E_IRI;
import org.apache.jena.sparql.expr.E_IsNumeric;
import org.apache.jena.sparql.expr.E_Lang;
import org.apache.jena.sparql.expr.E_LangDir;
import org.apache.jena.sparql.expr.E_LangMatches;
import org.apache.jena.sparql.expr.E_MD5;
import org.apache.jena.sparql.expr.E_Multiply;
import org.apache.jena.sparql.expr.E_Now;
import org.apache.jena.sparql.expr.E_NumAbs;
import org.apache.jena.sparql.expr.E_NumCeiling;
import org.apache.jena.sparql.expr.E_NumFloor;
import org.apache.jena.sparql.expr.E_NumRound;
import org.apache.jena.sparql.expr.E_Regex;
import org.apache.jena.sparql.expr.E_SHA1;
import org.apache.jena.sparql.expr.E_SHA256;
import org.apache.jena.sparql.expr.E_SHA384;
import org.apache.jena.sparql.expr.E_SHA512;
import org.apache.jena.sparql.expr.E_Str;
import org.apache.jena.sparql.expr.E_StrAfter;
import org.apache.jena.sparql.expr.E_StrBefore;
import org.apache.jena.sparql.expr.E_StrConcat;
import org.apache.jena.sparql.expr.E_StrContains;
import org.apache.jena.sparql.expr.E_StrDatatype;
import org.apache.jena.sparql.expr.E_StrEncodeForURI;
import org.apache.jena.sparql.expr.E_StrEndsWith;
import org.apache.jena.sparql.expr.E_StrLang;
import org.apache.jena.sparql.expr.E_StrLangDir;
import org.apache.jena.sparql.expr.E_StrLength;
import org.apache.jena.sparql.expr.E_StrLowerCase;
import org.apache.jena.sparql.expr.E_StrReplace;
import org.apache.jena.sparql.expr.E_StrStartsWith;
import org.apache.jena.sparql.expr.E_StrSubstring;
import org.apache.jena.sparql.expr.E_StrUpperCase;
import org.apache.jena.sparql.expr.E_Subtract;
import org.apache.jena.sparql.expr.E_UnaryMinus;
import org.apache.jena.sparql.expr.E_UnaryPlus;
import org.apache.jena.sparql.expr.Expr;
import org.apache.jena.sparql.expr.ExprList;
import org.apache.jena.sparql.function.FunctionRegistry;
import org.apache.jena.sys.JenaSystem;
import org.jspecify.annotations.Nullable;

/** Every function of the rule language: its name, its arity and who computes it. */
public final class Functions {
  /** Jena computes the function, unless there is no {@code factory}. */
  private record Signature(int least, int most, @Nullable Function<List<Expr>, Expr> factory) {}

  private static final int MANY = Integer.MAX_VALUE;
  private static final Map<String, Signature> TABLE = new HashMap<>();

  /** Jena's registry holds more, which can load classes, run scripts or print. */
  private static final Pattern LIBRARIES =
      Pattern.compile(
          "http://www\\.w3\\.org/(2001/XMLSchema|2005/xpath-functions(/math)?)#(?!apply$).*"
              + "|http://jena\\.(apache\\.org|hpl\\.hp\\.com)/ARQ/function#"
              + "(localname|namespace|strjoin|substr|substring|sha1sum|sqrt|min|max|pi|e)");

  static {
    JenaSystem.init();
    onIds(1, 1, "!", "bound", "isiri", "isuri", "isblank", "isliteral", "istriple");
    onIds(1, 1, "subject", "predicate", "object", "rand", "uuid", "struuid");
    onIds(2, MANY, "&&", "||");
    onIds(2, 2, "==", "!=", "<", "<=", ">", ">=", "sameterm", "comp");
    onIds(3, 3, "if", "tripleterm");
    onIds(0, MANY, "coalesce", Call.LIST);
    onIds(1, 1, "dom", "list.size");
    onIds(2, 2, "list.contains", "list.add");
    onIds(1, MANY, "in");
    add("+", 1, 2, a -> a.size() == 1 ? new E_UnaryPlus(a.get(0)) : new E_Add(a.get(0), a.get(1)));
    add(
        "-",
        1,
        2,
        a -> a.size() == 1 ? new E_UnaryMinus(a.get(0)) : new E_Subtract(a.get(0), a.get(1)));
    binary("*", E_Multiply::new);
    binary("/", E_Divide::new);
    unary("abs", E_NumAbs::new);
    unary("ceil", E_NumCeiling::new);
    unary("floor", E_NumFloor::new);
    unary("round", E_NumRound::new);
    unary("isnumeric", E_IsNumeric::new);
    unary("str", E_Str::new);
    unary("lang", E_Lang::new);
    unary("datatype", E_Datatype::new);
    add(
        "iri",
        1,
        2,
        a -> new E_IRI(a.size() == 1 ? null : a.get(1).getConstant().asString(), a.get(0)));
    binary("strdt", E_StrDatatype::new);
    binary("strlang", E_StrLang::new);
    add("strlangdir", 3, 3, a -> new E_StrLangDir(a.get(0), a.get(1), a.get(2)));
    unary("langdir", E_LangDir::new);
    unary("haslang", E_HasLang::new);
    unary("haslangdir", E_HasLangDir::new);
    binary("langmatches", E_LangMatches::new);
    unary("strlen", E_StrLength::new);
    unary("ucase", E_StrUpperCase::new);
    unary("lcase", E_StrLowerCase::new);
    unary("encode_for_uri", E_StrEncodeForURI::new);
    binary("contains", E_StrContains::new);
    binary("strstarts", E_StrStartsWith::new);
    binary("strends", E_StrEndsWith::new);
    binary("strbefore", E_StrBefore::new);
    binary("strafter", E_StrAfter::new);
    add("concat", 0, MANY, a -> new E_StrConcat(new ExprList(a)));
    add("substr", 2, 3, a -> new E_StrSubstring(a.get(0), a.get(1), optional(a, 2)));
    add("regex", 2, 3, a -> new E_Regex(a.get(0), a.get(1), optional(a, 2)));
    add("replace", 3, 4, a -> new E_StrReplace(a.get(0), a.get(1), a.get(2), optional(a, 3)));
    add("now", 0, 0, a -> new E_Now());
    unary("year", E_DateTimeYear::new);
    unary("month", E_DateTimeMonth::new);
    unary("day", E_DateTimeDay::new);
    unary("hours", E_DateTimeHours::new);
    unary("minutes", E_DateTimeMinutes::new);
    unary("seconds", E_DateTimeSeconds::new);
    unary("timezone", E_DateTimeTimezone::new);
    unary("tz", E_DateTimeTZ::new);
    unary("md5", E_MD5::new);
    unary("sha1", E_SHA1::new);
    unary("sha256", E_SHA256::new);
    unary("sha384", E_SHA384::new);
    unary("sha512", E_SHA512::new);
  }

  private Functions() {}

  public static boolean exists(String name) {
    return signature(name) != null;
  }

  /** What is wrong with a call, if anything. */
  public static Optional<String> fault(Call call) {
    if (call.isSkolem()) {
      return Optional.empty();
    }
    String name = call.function().contains(":") ? "<" + call.function() + ">" : call.function();
    Signature signature = signature(call.function());
    if (signature == null) {
      return Optional.of("the function " + name + " is not supported");
    }
    int count = call.arguments().size();
    if (count < signature.least() || count > signature.most()) {
      return Optional.of("the function " + name + " does not take " + count + " arguments");
    }
    return call.is("iri") && count == 2 && !(call.argument(1) instanceof Constant)
        ? Optional.of("the base of iri must be a constant")
        : Optional.empty();
  }

  /** Jena's expression for a function that does not work on ids. */
  static Expr create(String name, List<Expr> arguments) {
    return requireNonNull(requireNonNull(signature(name)).factory()).apply(arguments);
  }

  private static @Nullable Signature signature(String name) {
    return LIBRARIES.matcher(name).matches() && FunctionRegistry.get().get(name) != null
        ? new Signature(0, MANY, arguments -> new E_Function(name, new ExprList(arguments)))
        : TABLE.get(name);
  }

  private static void onIds(int least, int most, String... names) {
    Arrays.stream(names).forEach(name -> TABLE.put(name, new Signature(least, most, null)));
  }

  private static void unary(String name, Function<Expr, Expr> factory) {
    add(name, 1, 1, arguments -> factory.apply(arguments.get(0)));
  }

  private static void binary(String name, BiFunction<Expr, Expr, Expr> factory) {
    add(name, 2, 2, arguments -> factory.apply(arguments.get(0), arguments.get(1)));
  }

  private static void add(String name, int least, int most, Function<List<Expr>, Expr> factory) {
    TABLE.put(name, new Signature(least, most, factory));
  }

  private static @Nullable Expr optional(List<Expr> arguments, int position) {
    return position < arguments.size() ? arguments.get(position) : null;
  }
}
