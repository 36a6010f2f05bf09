package dev.quadlog.datalog.function;

import static java.util.stream.Collectors.joining;

import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Literals of every known type, in common and in unusual spellings, and regular expressions. */
final class ValueGenerator {
  /** A literal, and the local name of its datatype. */
  record Typed(String type, String text) {}

  private static final String[] INTEGER_TYPES = {
    "integer", "integer", "int", "long", "nonNegativeInteger"
  };

  private final Random random;

  ValueGenerator(long seed) {
    random = new Random(seed);
  }

  Typed of(String type) {
    return switch (type) {
      case "number" -> of(pick(pick(INTEGER_TYPES), "decimal", "decimal", "double", "float"));
      case "moment" -> of(pick("dateTime", "date", "time"));
      case "any" ->
          of(
              pick(
                  "number",
                  "moment",
                  "boolean",
                  "duration",
                  "dayTimeDuration",
                  "yearMonthDuration",
                  "gYear",
                  "gYearMonth",
                  "gMonthDay",
                  "gMonth",
                  "gDay"));
      default -> new Typed(type, text(type));
    };
  }

  private String text(String type) {
    return switch (type) {
      case "string" ->
          repeat(5, () -> pick("a", "b", "B", "ab", " ", "é", "É", "😀", "1", "\n", "-", "$"));
      case "boolean" -> pick("true", "false", "1", "0");
      case "nonNegativeInteger" -> pick("", "0") + digits(3);
      case "int", "long" -> sign() + digits(8);
      case "integer" -> sign() + pick(digits(1), digits(2), digits(17), digits(25));
      case "decimal" ->
          sign()
              + pick(digits(1), digits(3), digits(16))
              + pick("", ".5", ".50", "." + digits(3), "." + digits(15));
      case "double", "float" ->
          random.nextInt(8) == 0
              ? pick("NaN", "INF", "-INF", "0", "-0")
              : sign()
                  + digits(3)
                  + pick("", ".5", "." + digits(5), "." + digits(16))
                  + pick("", "e0", "E" + (random.nextInt(60) - 30));
      case "dateTime" -> date() + "T" + time() + zone();
      case "date" -> date() + zone();
      case "time" -> time() + zone();
      case "gYear" -> year() + zone();
      case "gYearMonth" -> year() + "-" + month() + zone();
      case "gMonthDay" -> "--" + month() + "-" + pick("01", "29") + zone();
      case "gMonth" -> "--" + month() + zone();
      case "gDay" -> "---" + pick("01", "15", "31") + zone();
      case "yearMonthDuration" -> pick("P", "-P") + months();
      case "dayTimeDuration" -> pick("P", "-P") + seconds();
      default -> pick("P", "-P") + pick(months(), seconds(), months() + seconds());
    };
  }

  private String months() {
    return pick(digits(1) + "Y", digits(2) + "M", digits(3) + "Y" + digits(1) + "M", "12M");
  }

  private String seconds() {
    return pick(
        digits(3) + "D",
        "T" + digits(1) + "H",
        "1DT" + digits(3) + "M",
        "T" + digits(5) + "." + digits(3) + "S",
        "T24H",
        "1D");
  }

  private String date() {
    return year() + "-" + pick(month() + "-" + pick("01", "02", "28"), "12-31", "01-31", "01-01");
  }

  /** Saxon's arithmetic fails before the year -4712. */
  private String year() {
    return pick("2020", "2020", "2021", "1900", "0001", "0000", "-0001", "-0400", "12345");
  }

  private String month() {
    return pick("01", "02", "03", "11");
  }

  private String time() {
    return random.nextInt(12) == 0
        ? "24:00:00"
        : pick("00", "01", "12", "23")
            + pick(":00:00", ":30:05", ":59:59")
            + pick("", "", ".5", ".500", ".012345");
  }

  private String zone() {
    return pick(
        "", "", "Z", "Z", "+00:00", "-00:00", "+01:00", "-05:00", "+05:45", "+14:00", "-12:01");
  }

  private String sign() {
    return pick("", "", "", "-", "-", "+");
  }

  private String digits(int most) {
    return random
        .ints(1 + random.nextInt(most), 0, 10)
        .mapToObj(Integer::toString)
        .collect(joining());
  }

  String pattern(int depth) {
    return pick("", "", "", "^")
        + piece(depth)
        + repeat(3, () -> piece(depth))
        + pick("", "", "", "$", depth > 0 ? "|" + pattern(0) : "");
  }

  private String piece(int depth) {
    String atom =
        random.nextInt(6) == 0 && depth > 0
            ? pick("(", "(", "(?:") + pattern(depth - 1) + ")"
            : pick(
                "a",
                "a",
                "b",
                "B",
                "é",
                "😀",
                ".",
                "\\$",
                "\\n",
                "\\w",
                "\\W",
                "\\d",
                "\\s",
                "\\S",
                "\\i",
                "\\c",
                "\\p{Lu}",
                "\\P{L}",
                "\\p{IsBasicLatin}",
                "[ab]",
                "[^a]",
                "[a-z-[b]]",
                "[\\w-[a-c]]",
                "[^\\s1]",
                "[-a]",
                "[A-Z]",
                "[ é]");
    return atom + (random.nextInt(3) > 0 ? "" : pick("*", "+", "?", "{2}", "{1,2}", "{1,}", "+?"));
  }

  String picture(String... components) {
    return repeat(2, () -> pick("-", " ", "[[", "]]"))
        + "["
        + pick(components)
        + "]"
        + pick("", ":");
  }

  private String repeat(int most, Supplier<String> item) {
    return Stream.generate(item).limit(random.nextInt(most + 1)).collect(joining());
  }

  String pick(String... choices) {
    return choices[random.nextInt(choices.length)];
  }
}
