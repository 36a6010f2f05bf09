package dev.quadlog.datalog.function;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.quadlog.common.Cancellation;
import dev.quadlog.common.MemoryBudget;
import dev.quadlog.datalog.ast.Call;
import dev.quadlog.datalog.ast.Constant;
import dev.quadlog.datalog.ast.Expression;
import dev.quadlog.datalog.function.ValueGenerator.Typed;
import dev.quadlog.datalog.table.Terms;
import dev.quadlog.storage.term.TermIds;
import dev.quadlog.storage.term.XsdType;
import dev.quadlog.storage.value.ExactNumber;
import dev.quadlog.storage.value.Numeric;
import dev.quadlog.storage.value.Value;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.sf.saxon.lib.Feature;
import net.sf.saxon.s9api.Processor;
import net.sf.saxon.s9api.SaxonApiException;
import net.sf.saxon.s9api.XPathCompiler;
import net.sf.saxon.s9api.XPathSelector;
import net.sf.saxon.s9api.XdmAtomicValue;
import net.sf.saxon.trans.XPathException;
import net.sf.saxon.value.DateTimeValue;
import org.apache.jena.graph.Node;
import org.junit.jupiter.api.Test;

/**
 * The functions must give Saxon's type and value, or its error, on generated values. {@code
 * -Dquadlog.cases} sets how many calls each test makes. Thousands of them also find a few faults of
 * Saxon, such as years that it cannot hold.
 */
class SaxonTest {
  private static final String FN = Functions.FN;
  private static final Map<String, String> OPERATORS =
      Map.of(
          "==",
          "eq",
          "!=",
          "ne",
          "<",
          "lt",
          "<=",
          "le",
          ">",
          "gt",
          ">=",
          "ge",
          "/",
          "div",
          FN + "numeric-mod",
          "mod",
          FN + "numeric-integer-divide",
          "idiv");

  private final Terms terms = new Terms(null, new MemoryBudget(1L << 28));
  private final ExpressionCompiler compiler = new ExpressionCompiler(terms, new Cancellation());
  private final XPathCompiler saxon = saxon();
  private final ValueGenerator values = new ValueGenerator(Long.getLong("quadlog.seed", 1));
  private final List<String> differences = new ArrayList<>();
  private int answered;

  private static XPathCompiler saxon() {
    Processor processor = new Processor(false);
    processor.setConfigurationProperty(Feature.XSD_VERSION, "1.1");
    XPathCompiler compiler = processor.newXPathCompiler();
    compiler.setWarningHandler(warning -> {});
    return compiler;
  }

  @Test
  void numbers() {
    repeat(
        () -> {
          check(
              values.pick("+", "-", "*", "/", "==", "!=", "<", ">=", FN + "numeric-mod"),
              "number",
              "number");
          check(
              FN + "numeric-integer-divide",
              values.pick("integer", "decimal"),
              values.pick("int", "decimal"));
          check(
              FN + values.pick("abs", "ceiling", "floor", "round", "round-half-to-even", "boolean"),
              "number");
          check(
              FN + values.pick("round", "round-half-to-even"),
              values.of("number"),
              new Typed("integer", values.pick("-2", "1", "3")));
          check(Functions.MATH + values.pick("sqrt", "exp10", "log", "atan"), "number");
          check(Functions.MATH + "pow", "double", "double");
        });
  }

  @Test
  void datesAndDurations() {
    repeat(
        () -> {
          String type = values.pick("dateTime", "date", "time");
          String duration = values.pick("dayTimeDuration", "yearMonthDuration");
          String ordered = values.pick(type, duration, "boolean");
          check(values.pick("==", "<", "<=", ">"), ordered, ordered);
          String unordered = values.pick("gYear", "gYearMonth", "gMonthDay", "gMonth", "gDay");
          check("==", unordered, unordered);
          check(
              "==", values.pick("duration", duration), values.pick("duration", "dayTimeDuration"));
          check("-", type, values.pick(type, "moment"));
          check(values.pick("+", "-"), type, duration);
          check(values.pick("+", "-", "/"), duration, values.pick(duration, "dayTimeDuration"));
          check(
              values.pick("*", "/"),
              values.of(duration),
              new Typed(values.pick("decimal", "double"), values.pick("2", "-0.5", "2.5")));
          check(
              FN
                  + values.pick("year", "month", "day", "hours", "minutes", "seconds", "timezone")
                  + "-from-dateTime",
              "dateTime");
          check(
              FN
                  + values.pick("years", "months", "days", "hours", "minutes", "seconds")
                  + "-from-duration",
              "duration");
          check(
              FN + "adjust-" + type + "-to-timezone",
              values.of(type),
              new Typed(
                  "dayTimeDuration", values.pick("PT0S", "-PT10H", "PT5H30M", "PT15H", "PT1S")));
          check(FN + "adjust-" + type + "-to-timezone", type);
          check(FN + "dateTime", "date", "time");
        });
  }

  @Test
  void casts() {
    repeat(
        () -> {
          String target =
              XsdType.NAMESPACE + values.pick(values.of("any").type(), "string", "byte");
          Typed source = values.of("any");
          check(target, source);
          check(
              values.pick(target, XsdType.NAMESPACE + source.type()),
              string(values.pick("", " ") + source.text()));
        });
  }

  @Test
  void strings() {
    repeat(
        () -> {
          check(
              FN
                  + values.pick(
                      "string-length",
                      "upper-case",
                      "lower-case",
                      "encode-for-uri",
                      "normalize-space"),
              "string");
          check(
              FN
                  + values.pick(
                      "contains",
                      "starts-with",
                      "ends-with",
                      "substring-before",
                      "substring-after",
                      "compare"),
              "string",
              "string");
          check(values.pick("==", "<", ">="), "string", "string");
          check(FN + "translate", "string", "string", "string");
          check(FN + "concat", "any", "string");
          Supplier<Typed> position =
              () -> new Typed("double", values.pick("0", "1", "2.5", "-1.5", "3", "-7"));
          check(FN + "substring", values.of("string"), position.get(), position.get());
          check(FN + "substring", values.of("string"), position.get());
        });
  }

  @Test
  void patterns() {
    repeat(
        () -> {
          Typed flags = string(values.pick("", "", "i", "s", "m", "x", "q", "ims"));
          Typed pattern =
              string(
                  values.pick(
                      values.pattern(1),
                      values.pattern(1),
                      "(a|b)?(.)" + values.pick("\\1", "\\2")));
          check(FN + "matches", values.of("string"), pattern, flags);
          check(
              FN + "replace",
              values.of("string"),
              pattern,
              string(values.pick("", "x", "<$0>", "$1$2", "\\$", "$10")),
              flags);
        });
  }

  @Test
  void pictures() {
    repeat(
        () -> {
          Typed time = values.of("dateTime");
          String picture =
              values.picture(
                  "Y", "Y0001", "Y01", "Y,2-2", "YI", "YWw", "M", "M01", "MNn", "MN,*-3", "Mi", "D",
                  "D1o", "Dwo", "d", "F1", "FNn", "FNn,3-3", "W", "H01", "h", "m", "s", "f", "f001",
                  "f1,2-4", "Z", "Z0", "Z0000", "Z00:00t", "ZZ", "z", "PN,2-2", "Q");
          if (time.text().matches("[1-9].*")) {
            check(FN + "format-dateTime", time, string(picture));
          }
        });
  }

  private void repeat(Runnable calls) {
    int cases = Integer.getInteger("quadlog.cases", 300);
    IntStream.range(0, cases).forEach(unused -> calls.run());
    assertThat(differences.size())
        .as(() -> differences.stream().limit(25).collect(joining("\n", "\n", "\n")))
        .isZero();
    assertThat(answered).isGreaterThan(cases / 3);
  }

  private static Typed string(String text) {
    return new Typed("string", text);
  }

  private void check(String function, String... types) {
    check(function, Stream.of(types).map(values::of).toArray(Typed[]::new));
  }

  private void check(String function, Typed... arguments) {
    List<String> operands =
        Stream.of(arguments).map(a -> "xs:" + a.type() + "('" + a.text() + "')").toList();
    String xpath =
        OPERATORS.containsKey(function) || !function.contains("#")
            ? String.join(" " + OPERATORS.getOrDefault(function, function) + " ", operands)
            : "Q{" + function.replace("#", "}") + "(" + String.join(", ", operands) + ")";
    List<Expression> constants =
        Stream.of(arguments)
            .<Expression>map(
                a -> new Constant(XsdType.of(XsdType.NAMESPACE + a.type()).literal(a.text())))
            .toList();
    long id = compiler.constant(new Call(function, constants));
    XdmAtomicValue expected = evaluate(xpath);
    answered += expected == null ? 0 : 1;
    if (expected == null
        ? id != TermIds.NONE
        : id == TermIds.NONE || !agrees(terms.node(id), expected, function)) {
      differences.add(
          "%s gives %s, not %s %s"
              .formatted(
                  xpath,
                  id == TermIds.NONE ? "an error" : terms.node(id),
                  expected,
                  expected == null ? "" : expected.getTypeName())
              .replaceAll("http://[^#}]*|\n", ""));
    }
  }

  /** Null for an error, and for no value. */
  private XdmAtomicValue evaluate(String xpath) {
    try {
      XPathSelector selector = saxon.compile(xpath).load();
      selector
          .getUnderlyingXPathContext()
          .getXPathContextObject()
          .getController()
          .setCurrentDateTime(DateTimeValue.EPOCH);
      return (XdmAtomicValue) selector.evaluateSingle();
    } catch (SaxonApiException | XPathException e) {
      return null;
    }
  }

  private static boolean agrees(Node term, XdmAtomicValue expected, String function) {
    XsdType type = XsdType.of(XsdType.NAMESPACE + expected.getTypeName().getLocalName());
    Value ours = Value.of(term);
    if (ours instanceof Numeric number && type.isNumber()) {
      Numeric theirs = (Numeric) Value.parse(type, expected.getStringValue());
      // The digits of a quotient, of a transcendental function and of a double as a decimal are the
      // implementation's.
      boolean approximate =
          function.equals("/")
              || function.startsWith(Functions.MATH)
              || function.endsWith("#decimal");
      double tolerance = function.endsWith("#decimal") ? 1e-7 : 1e-15;
      boolean close =
          Math.abs(number.toDouble() - theirs.toDouble())
              <= tolerance * Math.abs(theirs.toDouble()) + (type == XsdType.DECIMAL ? 1e-18 : 0);
      // Saxon may keep a subtype, or narrow a decimal to an integer.
      boolean typed = number.type() == type || (number instanceof ExactNumber && type.isInteger());
      return typed && (ours.canonical().equals(theirs.canonical()) || (approximate && close));
    }
    return term.getLiteralDatatypeURI()
            .equals(type == XsdType.DATE_TIME_STAMP ? XsdType.DATE_TIME.iri() : type.iri())
        && term.getLiteralLexicalForm().equals(expected.getStringValue());
  }
}
