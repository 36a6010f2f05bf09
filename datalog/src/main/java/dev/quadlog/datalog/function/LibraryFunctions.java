package dev.quadlog.datalog.function;

import static dev.quadlog.datalog.function.FunctionEntry.MANY;
import static dev.quadlog.datalog.function.FunctionEntry.function;
import static dev.quadlog.datalog.function.JenaCode.jena;

import java.util.function.Supplier;
import java.util.regex.Pattern;
import org.apache.jena.sparql.expr.E_Function;
import org.apache.jena.sparql.expr.ExprList;
import org.apache.jena.sparql.expr.NodeValue;
import org.apache.jena.sparql.function.FunctionRegistry;
import org.apache.jena.vocabulary.XSD;
import org.jspecify.annotations.Nullable;

/** The functions that have an IRI: the casts, XPath's functions and a few of Jena's own. */
final class LibraryFunctions {
  /** Jena's registry holds more, which can load classes, run scripts or print. */
  private static final Pattern ALLOWED =
      Pattern.compile(
          "http://www\\.w3\\.org/(2001/XMLSchema|2005/xpath-functions(/math)?)#(?!apply$).*"
              + "|http://jena\\.(apache\\.org|hpl\\.hp\\.com)/ARQ/function#"
              + "(localname|namespace|strjoin|substr|substring|sha1sum|sqrt|min|max|pi|e)");

  private static final String XPATH = "http://www.w3.org/2005/xpath-functions#";

  private LibraryFunctions() {}

  /** The entry takes any number of arguments, as Jena checks the number when a call is compiled. */
  static @Nullable FunctionEntry find(String iri) {
    if (!ALLOWED.matcher(iri).matches() || FunctionRegistry.get().get(iri) == null) {
      return null;
    }
    JenaCode code = jena(arguments -> new E_Function(iri, new ExprList(arguments)));
    if (iri.startsWith(XSD.NS)) {
      String type = iri.substring(XSD.NS.length());
      return function(0, MANY, code.corrected((arguments, jena) -> cast(type, arguments, jena)))
          .with(type.equals("float") ? NumericResult.ANY : NumericResult.NO_FLOAT);
    }
    return switch (iri) {
      case XPATH + "matches" -> function(0, MANY, code.withRegex(RegexRehearsal.Use.MATCH));
      case XPATH + "replace" -> function(0, MANY, code.withRegex(RegexRehearsal.Use.REPLACE));
      default -> function(0, MANY, code);
    };
  }

  /**
   * A cast reads a value and gives one. Jena keeps the spelling, and trips over spaces around it.
   */
  private static NodeValue cast(String type, NodeValue[] arguments, Supplier<NodeValue> jena) {
    NodeValue source = arguments[0];
    if (source.isInteger()) {
      arguments[0] = NodeValue.makeInteger(source.getInteger());
    } else if (source.isString() && !type.equals("string")) {
      arguments[0] = NodeValue.makeString(source.getString().trim());
    }
    NodeValue result = jena.get();
    return switch (type) {
      case "boolean" -> NodeValue.booleanReturn(result.getBoolean());
      case "integer" -> NodeValue.makeInteger(result.getInteger());
      case "decimal" -> NodeValue.makeDecimal(result.getDecimal());
      default -> result;
    };
  }
}
