package dev.quadlog.storage.value;

import static java.util.stream.Collectors.joining;

import java.math.BigInteger;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.apache.commons.lang3.StringUtils;

/** Writes a number that is not negative as digits, letters, Roman numerals or English words. */
final class NumberPicture {
  private static final int[] ROMAN_VALUES = {1000, 900, 500, 400, 100, 90, 50, 40, 10, 9, 5, 4, 1};
  private static final List<String> ROMAN =
      List.of("M", "CM", "D", "CD", "C", "XC", "L", "XL", "X", "IX", "V", "IV", "I");
  private static final List<String> UNITS =
      List.of(
          "zero",
          "one",
          "two",
          "three",
          "four",
          "five",
          "six",
          "seven",
          "eight",
          "nine",
          "ten",
          "eleven",
          "twelve",
          "thirteen",
          "fourteen",
          "fifteen",
          "sixteen",
          "seventeen",
          "eighteen",
          "nineteen");
  private static final List<String> TENS =
      List.of("twenty", "thirty", "forty", "fifty", "sixty", "seventy", "eighty", "ninety");
  private static final Map<String, String> IRREGULAR_ORDINALS =
      Map.of(
          "one", "first", "two", "second", "three", "third", "five", "fifth", "eight", "eighth",
          "nine", "ninth", "twelve", "twelfth");

  /** Greater numbers are written as digits, whatever the picture. */
  private static final BigInteger MAX_SPELLED = BigInteger.valueOf(999_999);

  private NumberPicture() {}

  /** How many digits, mandatory or optional, a picture has. */
  static int digitSigns(String picture) {
    return (int) picture.codePoints().filter(c -> c == '#' || Character.isDigit(c)).count();
  }

  /** Digits are padded to the least width with zeros, and letters with spaces. */
  static String format(BigInteger number, String picture, boolean ordinal, int leastWidth) {
    int small = number.compareTo(MAX_SPELLED) <= 0 ? number.intValue() : -1;
    String letters =
        switch (small < 0 ? "" : picture.toLowerCase(Locale.ROOT)) {
          case "i" -> small > 0 && small < 10_000 ? roman(small) : "";
          case "a" -> alphabetic(small);
          case "w", "ww" -> ordinal ? ordinalWords(words(small)) : words(small);
          default -> "";
        };
    if (letters.isEmpty()) {
      return digits(number, picture, leastWidth) + (ordinal ? suffix(number) : "");
    }
    String lower = letters.toLowerCase(Locale.ROOT);
    String cased =
        picture.equals("Ww")
            ? Arrays.stream(lower.split(" ", -1))
                .map(word -> word.equals("and") ? word : StringUtils.capitalize(word))
                .collect(joining(" "))
            : Character.isUpperCase(picture.charAt(0)) ? letters.toUpperCase(Locale.ROOT) : lower;
    return StringUtils.rightPad(cased, leastWidth);
  }

  /** The picture gives the script of the digits, their least number and the separators between. */
  private static String digits(BigInteger number, String picture, int leastWidth) {
    int[] signs =
        picture.codePoints().anyMatch(Character::isDigit)
            ? picture.codePoints().toArray()
            : new int[] {'1'};
    int[] mandatory = Arrays.stream(signs).filter(Character::isDigit).toArray();
    int zero = mandatory[0] - Character.digit(mandatory[0], 10);
    String plain =
        StringUtils.leftPad(number.toString(), Math.max(leastWidth, mandatory.length), '0');
    StringBuilder reversed = new StringBuilder();
    for (int place = plain.length() - 1, sign = signs.length - 1; place >= 0; place--, sign--) {
      if (sign >= 0 && signs[sign] != '#' && !Character.isDigit(signs[sign])) {
        ValueError.require(place < plain.length() - 1 && !Character.isLetter(signs[sign]));
        reversed.appendCodePoint(signs[sign--]);
      }
      reversed.appendCodePoint(zero + plain.charAt(place) - '0');
    }
    return reversed.reverse().toString();
  }

  private static String suffix(BigInteger number) {
    int rest = number.mod(BigInteger.valueOf(100)).intValue();
    return rest / 10 == 1 || rest % 10 > 3 ? "th" : List.of("th", "st", "nd", "rd").get(rest % 10);
  }

  private static String roman(int number) {
    StringBuilder text = new StringBuilder();
    for (int i = 0, rest = number; i < ROMAN_VALUES.length; rest %= ROMAN_VALUES[i++]) {
      text.append(ROMAN.get(i).repeat(rest / ROMAN_VALUES[i]));
    }
    return text.toString();
  }

  private static String alphabetic(int number) {
    return number == 0 ? "" : alphabetic((number - 1) / 26) + (char) ('a' + (number - 1) % 26);
  }

  private static String words(int number) {
    if (number < 20) {
      return UNITS.get(number);
    } else if (number < 100) {
      return TENS.get(number / 10 - 2) + (number % 10 == 0 ? "" : " " + words(number % 10));
    }
    int unit = number < 1000 ? 100 : 1000;
    int rest = number % unit;
    return words(number / unit)
        + (unit == 100 ? " hundred" : " thousand")
        + (rest == 0 ? "" : (rest < 100 ? " and " : " ") + words(rest));
  }

  private static String ordinalWords(String words) {
    int start = words.lastIndexOf(' ') + 1;
    String last = words.substring(start);
    String regular = last.endsWith("y") ? StringUtils.chop(last) + "ieth" : last + "th";
    String before = words.substring(0, start);
    return (before.endsWith("ty ") ? StringUtils.chop(before) + "-" : before)
        + IRREGULAR_ORDINALS.getOrDefault(last, regular);
  }
}
