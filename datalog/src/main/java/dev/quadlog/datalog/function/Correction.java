package dev.quadlog.datalog.function;

import java.util.Arrays;
import java.util.Locale;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import org.apache.jena.graph.NodeFactory;
import org.apache.jena.sparql.expr.NodeValue;
import org.apache.jena.vocabulary.XSD;
import org.jspecify.annotations.Nullable;

/** Stands around one of Jena's functions, to give SPARQL's result where Jena does not. */
@FunctionalInterface
interface Correction {
  Pattern LANGUAGE_TAG = Pattern.compile("[a-zA-Z]++(?:-[a-zA-Z0-9]++)*+");

  /** From here on, every float and double is a whole number. */
  double WHOLE = 0x1p52;

  /** The result, or null for an error. It may change the arguments before it asks {@code jena}. */
  @Nullable NodeValue apply(NodeValue[] arguments, Supplier<NodeValue> jena);

  static Correction of(String function) {
    Correction own = own(function);
    return Directions.FUNCTIONS.contains(function) ? Directions.around(own) : own;
  }

  private static Correction own(String function) {
    if (function.startsWith(XSD.NS)) {
      return (arguments, jena) -> cast(function.substring(XSD.NS.length()), arguments, jena);
    }
    return switch (function) {
      // Jena joins strings.
      case "+" -> (arguments, jena) -> arguments[0].isString() ? null : jena.get();
      // Jena takes any tag, though no syntax could write it.
      case "strlang", "strlangdir" ->
          (arguments, jena) ->
              arguments[1].isString() && LANGUAGE_TAG.matcher(arguments[1].getString()).matches()
                  ? jena.get()
                  : null;
      // Jena goes through a long, or an int.
      case "round" -> Correction::round;
      case "substr" -> Correction::substring;
      case "ucase" -> recased(text -> text.toUpperCase(Locale.ROOT));
      case "lcase" -> recased(text -> text.toLowerCase(Locale.ROOT));
      default -> (arguments, jena) -> jena.get();
    };
  }

  private static NodeValue round(NodeValue[] arguments, Supplier<NodeValue> jena) {
    NodeValue number = arguments[0];
    if (!number.isNumber() || number.isDecimal()) {
      return jena.get();
    }
    double value = number.getDouble();
    double rounded =
        Math.abs(value) < WHOLE ? Math.copySign((double) Math.round(value), value) : value;
    return number.isFloat() ? NodeValue.makeFloat((float) rounded) : NodeValue.makeDouble(rounded);
  }

  /** The characters at the positions p, from 1, with start &lt;= p &lt; start + length. */
  private static @Nullable NodeValue substring(NodeValue[] arguments, Supplier<NodeValue> unused) {
    NodeValue string = arguments[0];
    if (!(string.isString() || string.isLangString())
        || !Arrays.stream(arguments).skip(1).allMatch(NodeValue::isNumber)) {
      return null;
    }
    String text = string.asNode().getLiteralLexicalForm();
    double start = Math.floor(arguments[1].getDouble() + 0.5);
    double end =
        arguments.length == 2
            ? Double.POSITIVE_INFINITY
            : start + Math.floor(arguments[2].getDouble() + 0.5);
    double from = Math.max(1, start) - 1;
    double to = Math.min(text.codePointCount(0, text.length()), end - 1);
    String part =
        from < to
            ? text.substring(
                text.offsetByCodePoints(0, (int) from), text.offsetByCodePoints(0, (int) to))
            : "";
    return NodeValue.makeNode(
        NodeFactory.createLiteralLang(part, string.asNode().getLiteralLanguage()));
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

  /** Jena follows the machine's locale, in which i may not be the small I. */
  private static Correction recased(UnaryOperator<String> change) {
    return (arguments, jena) -> {
      NodeValue checked = jena.get();
      return checked == null
          ? null
          : NodeValue.makeNode(
              NodeFactory.createLiteralLang(
                  change.apply(arguments[0].asNode().getLiteralLexicalForm()),
                  checked.asNode().getLiteralLanguage()));
    };
  }
}
