package dev.quadlog.datalog.function;

import static dev.quadlog.datalog.function.FunctionEntry.MANY;
import static dev.quadlog.datalog.function.FunctionEntry.function;
import static dev.quadlog.datalog.function.Functions.FN;
import static dev.quadlog.datalog.function.StrictCode.onRows;
import static dev.quadlog.datalog.function.StrictCode.onValues;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import dev.quadlog.storage.value.ExactNumber;
import dev.quadlog.storage.value.StringValue;
import dev.quadlog.storage.value.Value;
import dev.quadlog.storage.value.ValueError;
import java.text.Normalizer;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.function.BiPredicate;
import java.util.function.Function;
import java.util.regex.Pattern;
import org.apache.commons.codec.digest.DigestUtils;
import org.apache.commons.lang3.ArrayUtils;
import org.apache.commons.lang3.StringUtils;
import org.jspecify.annotations.Nullable;

/**
 * The functions on strings, and their hashes. SPARQL's own work on UTF-8, in {@link TextKernels}.
 */
final class StringFunctions {
  private static final Pattern SPACE = Pattern.compile("[ \\t\\r\\n]++");
  private static final String CODE_POINT_COLLATION =
      "http://www.w3.org/2005/xpath-functions/collation/codepoint";

  private StringFunctions() {}

  static @Nullable FunctionEntry find(String name) {
    FunctionEntry entry =
        switch (name) {
          case "strlen", FN + "string-length" ->
              function(1, onRows(TextKernels::length)).with(NumericResult.NO_FLOAT);
          case "contains", FN + "contains" -> test((text, part) -> text.indexOf(part) >= 0);
          case "strstarts", FN + "starts-with" ->
              test((text, part) -> text.hasAt(text.start, part)).with(Inspects.PREFIX);
          case "strends", FN + "ends-with" ->
              test((text, part) -> text.hasAt(text.end - part.length(), part));
          case "strbefore", FN + "substring-before" ->
              text(2, 2, onRows((a, row, out) -> TextKernels.cut(a, row, out, true)));
          case "strafter", FN + "substring-after" ->
              text(2, 2, onRows((a, row, out) -> TextKernels.cut(a, row, out, false)));
          case "ucase", FN + "upper-case" ->
              text(1, 1, onRows((a, row, out) -> TextKernels.recase(a[0], row, out, true)));
          case "lcase", FN + "lower-case" ->
              text(1, 1, onRows((a, row, out) -> TextKernels.recase(a[0], row, out, false)));
          case "concat" -> text(0, MANY, onRows(TextKernels::concatenate));
          case "substr", FN + "substring" -> text(2, 3, onRows(TextKernels::substring));
          case "langmatches" -> function(2, onRows(TextKernels::languageMatches));
          case "regex", FN + "matches" ->
              function(2, 3, site -> onRows(new PatternKernels(site)::match).compile(site))
                  .with(Inspects.PATTERN);
          case "replace", FN + "replace" ->
              text(3, 4, site -> onRows(new PatternKernels(site)::replace).compile(site));
          case "encode_for_uri", FN + "encode-for-uri" ->
              string(1, 1, a -> encodeForUri(StringValue.argument(a[0]).text()));
          case FN + "concat" -> string(0, MANY, a -> join(Arrays.asList(a), ""));
          case FN + "string-join" ->
              text(1, 2, site -> stringJoin(new Lists(site.terms())).compile(site));
          case FN + "translate" -> text(3, 3, onValues(StringFunctions::translate));
          case FN + "compare" ->
              function(2, 3, onValues(StringFunctions::compare)).with(NumericResult.NO_FLOAT);
          case FN + "normalize-space" ->
              string(1, 1, a -> normalizeSpace(StringValue.argument(a[0]).text()));
          case FN + "normalize-unicode" -> string(1, 2, StringFunctions::normalizeUnicode);
          case "md5" -> string(1, 1, a -> DigestUtils.md5Hex(StringValue.simple(a[0])));
          case "sha1" -> string(1, 1, a -> DigestUtils.sha1Hex(StringValue.simple(a[0])));
          case "sha256" -> string(1, 1, a -> DigestUtils.sha256Hex(StringValue.simple(a[0])));
          case "sha384" -> string(1, 1, a -> DigestUtils.sha384Hex(StringValue.simple(a[0])));
          case "sha512" -> string(1, 1, a -> DigestUtils.sha512Hex(StringValue.simple(a[0])));
          default -> null;
        };
    return entry == null ? null : entry.readingTexts();
  }

  private static FunctionEntry text(int least, int most, FunctionEntry.Code code) {
    return function(least, most, code).with(NumericResult.NO_NUMBER);
  }

  private static FunctionEntry string(int least, int most, Function<Value[], String> operation) {
    return text(least, most, onValues(a -> StringValue.of(operation.apply(a))));
  }

  private static FunctionEntry test(BiPredicate<Text, Text> test) {
    return function(
        2,
        onRows(
            (a, row, out) -> {
              Text text = a[0].string(row);
              Text part = a[1].string(row);
              return text != null
                  && part != null
                  && text.accepts(part)
                  && out.set(row, test.test(text, part));
            }));
  }

  private static String encodeForUri(String text) {
    StringBuilder encoded = new StringBuilder();
    for (byte unit : text.getBytes(UTF_8)) {
      if (unit > 0 && (Character.isLetterOrDigit(unit) || "-_.~".indexOf(unit) >= 0)) {
        encoded.append((char) unit);
      } else {
        encoded.append('%').append(HexFormat.of().withUpperCase().toHexDigits(unit));
      }
    }
    return encoded.toString();
  }

  private static String join(List<Value> parts, String separator) {
    return parts.stream().map(Value::canonical).collect(joining(separator));
  }

  /** XPath's sequence is a list of the rule language. Any other value is a sequence of one. */
  private static StrictCode stringJoin(Lists lists) {
    return onValues(
        a ->
            StringValue.of(
                join(
                    lists.values(a[0]).orElse(List.of(a[0])),
                    a.length == 1 ? "" : StringValue.simple(a[1]))));
  }

  private static Value translate(Value[] arguments) {
    StringValue string = StringValue.argument(arguments[0]);
    int[] from = StringValue.argument(arguments[1]).text().codePoints().toArray();
    int[] to = StringValue.argument(arguments[2]).text().codePoints().toArray();
    StringBuilder result = new StringBuilder();
    string
        .text()
        .codePoints()
        .forEach(
            c -> {
              int place = ArrayUtils.indexOf(from, c);
              if (place < to.length) {
                result.appendCodePoint(place < 0 ? c : to[place]);
              }
            });
    return string.with(result.toString());
  }

  /** The only collation is that of the code points. */
  private static Value compare(Value[] arguments) {
    ValueError.require(
        arguments.length == 2 || arguments[2].canonical().equals(CODE_POINT_COLLATION));
    return ExactNumber.integer(
        Integer.signum(
            StringValue.compareCodePoints(
                StringValue.argument(arguments[0]).text(),
                StringValue.argument(arguments[1]).text())));
  }

  static String normalizeSpace(String text) {
    return StringUtils.strip(SPACE.matcher(text).replaceAll(" "), " ");
  }

  private static String normalizeUnicode(Value[] arguments) {
    String text = StringValue.argument(arguments[0]).text();
    String form =
        arguments.length == 1
            ? "NFC"
            : normalizeSpace(StringValue.simple(arguments[1])).toUpperCase(Locale.ROOT);
    ValueError.require(form.matches("(NFK?[CD])?"));
    return form.isEmpty() ? text : Normalizer.normalize(text, Normalizer.Form.valueOf(form));
  }
}
