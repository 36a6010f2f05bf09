package dev.quadlog.datalog.function;

import static dev.quadlog.datalog.function.FunctionEntry.MANY;
import static dev.quadlog.datalog.function.FunctionEntry.function;
import static dev.quadlog.datalog.function.JenaCode.binary;
import static dev.quadlog.datalog.function.JenaCode.jena;
import static dev.quadlog.datalog.function.JenaCode.optional;
import static dev.quadlog.datalog.function.JenaCode.unary;

import java.util.Arrays;
import java.util.Locale;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.apache.jena.graph.NodeFactory;
import org.apache.jena.sparql.expr.E_LangMatches;
import org.apache.jena.sparql.expr.E_MD5;
import org.apache.jena.sparql.expr.E_Regex;
import org.apache.jena.sparql.expr.E_SHA1;
import org.apache.jena.sparql.expr.E_SHA256;
import org.apache.jena.sparql.expr.E_SHA384;
import org.apache.jena.sparql.expr.E_SHA512;
import org.apache.jena.sparql.expr.E_StrAfter;
import org.apache.jena.sparql.expr.E_StrBefore;
import org.apache.jena.sparql.expr.E_StrConcat;
import org.apache.jena.sparql.expr.E_StrContains;
import org.apache.jena.sparql.expr.E_StrEncodeForURI;
import org.apache.jena.sparql.expr.E_StrEndsWith;
import org.apache.jena.sparql.expr.E_StrLength;
import org.apache.jena.sparql.expr.E_StrLowerCase;
import org.apache.jena.sparql.expr.E_StrReplace;
import org.apache.jena.sparql.expr.E_StrStartsWith;
import org.apache.jena.sparql.expr.E_StrSubstring;
import org.apache.jena.sparql.expr.E_StrUpperCase;
import org.apache.jena.sparql.expr.ExprList;
import org.apache.jena.sparql.expr.NodeValue;
import org.jspecify.annotations.Nullable;

/** The functions on strings, and their hashes. */
final class StringFunctions {

  private StringFunctions() {}

  static @Nullable FunctionEntry find(String name) {
    return switch (name) {
      case "strlen" ->
          function(1, unary(E_StrLength::new).takingDirections()).with(NumericResult.NO_FLOAT);
      case "encode_for_uri" ->
          function(1, unary(E_StrEncodeForURI::new).takingDirections())
              .with(NumericResult.NO_NUMBER);
      case "contains" -> function(2, binary(E_StrContains::new).takingDirections());
      case "strstarts" -> function(2, binary(E_StrStartsWith::new).takingDirections());
      case "strends" -> function(2, binary(E_StrEndsWith::new).takingDirections());
      case "strbefore" ->
          function(2, binary(E_StrBefore::new).takingDirections()).with(NumericResult.NO_NUMBER);
      case "strafter" ->
          function(2, binary(E_StrAfter::new).takingDirections()).with(NumericResult.NO_NUMBER);
      case "ucase" ->
          function(
                  1,
                  unary(E_StrUpperCase::new)
                      .corrected(recased(text -> text.toUpperCase(Locale.ROOT)))
                      .takingDirections())
              .with(NumericResult.NO_NUMBER);
      case "lcase" ->
          function(
                  1,
                  unary(E_StrLowerCase::new)
                      .corrected(recased(text -> text.toLowerCase(Locale.ROOT)))
                      .takingDirections())
              .with(NumericResult.NO_NUMBER);
      case "concat" ->
          function(0, MANY, jena(a -> new E_StrConcat(new ExprList(a))))
              .with(NumericResult.NO_NUMBER);
      case "substr" ->
          function(
                  2,
                  3,
                  jena(a -> new E_StrSubstring(a.get(0), a.get(1), optional(a, 2)))
                      .corrected(StringFunctions::substring)
                      .takingDirections())
              .with(NumericResult.NO_NUMBER);
      case "regex" ->
          function(
              2,
              3,
              jena(a -> new E_Regex(a.get(0), a.get(1), optional(a, 2)))
                  .withRegex(RegexRehearsal.Use.MATCH)
                  .takingDirections());
      case "replace" ->
          function(
                  3,
                  4,
                  jena(a -> new E_StrReplace(a.get(0), a.get(1), a.get(2), optional(a, 3)))
                      .withRegex(RegexRehearsal.Use.REPLACE)
                      .takingDirections())
              .with(NumericResult.NO_NUMBER);
      case "langmatches" -> function(2, binary(E_LangMatches::new));
      case "md5" -> function(1, unary(E_MD5::new)).with(NumericResult.NO_NUMBER);
      case "sha1" -> function(1, unary(E_SHA1::new)).with(NumericResult.NO_NUMBER);
      case "sha256" -> function(1, unary(E_SHA256::new)).with(NumericResult.NO_NUMBER);
      case "sha384" -> function(1, unary(E_SHA384::new)).with(NumericResult.NO_NUMBER);
      case "sha512" -> function(1, unary(E_SHA512::new)).with(NumericResult.NO_NUMBER);
      default -> null;
    };
  }

  /**
   * The characters at the positions p, from 1, with start &lt;= p &lt; start + length. Jena goes
   * through an int, which loses large positions.
   */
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
