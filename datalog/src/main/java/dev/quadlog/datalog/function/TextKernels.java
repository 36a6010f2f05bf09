package dev.quadlog.datalog.function;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.quadlog.storage.term.TermIds;
import dev.quadlog.storage.value.Arithmetic;
import dev.quadlog.storage.value.Numeric;
import java.util.Arrays;
import java.util.Locale;

/**
 * SPARQL's functions on strings, on UTF-8. Each is a {@link StrictCode.Kernel} that leaves only
 * errors.
 */
final class TextKernels {
  private static final int CASE_BIT = 0x20;

  private TextKernels() {}

  static boolean length(Results[] arguments, int row, Results out) {
    Text text = arguments[0].string(row);
    return text != null && out.set(row, TermIds.ofInteger(text.codePoints()));
  }

  /** What stands before or after the first occurrence. Without one, the result has no language. */
  static boolean cut(Results[] arguments, int row, Results out, boolean before) {
    Text text = arguments[0].string(row);
    Text part = arguments[1].string(row);
    if (text == null || part == null || !text.accepts(part)) {
      return false;
    }
    int index = text.indexOf(part);
    if (index < 0) {
      return out.setText(row, text.bytes, 0, 0, Text.NO_TAG);
    }
    return out.setText(
        row,
        text.bytes,
        before ? text.start : index + part.length(),
        before ? index : text.end,
        text.tag);
  }

  static boolean recase(Results argument, int row, Results out, boolean upper) {
    Text text = argument.string(row);
    if (text == null) {
      return false;
    } else if (!text.isAscii()) {
      String string = text.toString();
      byte[] bytes =
          (upper ? string.toUpperCase(Locale.ROOT) : string.toLowerCase(Locale.ROOT))
              .getBytes(UTF_8);
      return out.setText(row, bytes, 0, bytes.length, text.tag);
    }
    int start = out.buffer().extend(text.length());
    byte[] target = out.buffer().bytes();
    int first = upper ? 'a' : 'A';
    for (int i = 0; i < text.length(); i++) {
      int letter = text.bytes[text.start + i] - first;
      // The sign bit of the second factor is clear exactly for the 26 letters.
      target[start + i] =
          (byte) ((letter + first) ^ (CASE_BIT & ~((letter | (25 - letter)) >> 31)));
    }
    return out.endText(row, start, text.tag);
  }

  /** The result has a language and a direction only if all arguments share both. */
  static boolean concatenate(Results[] arguments, int row, Results out) {
    int start = out.buffer().size();
    byte[] tag = Text.NO_TAG;
    for (int i = 0; i < arguments.length; i++) {
      Text text = arguments[i].string(row);
      if (text == null) {
        return false;
      }
      out.buffer().append(text.bytes, text.start, text.end);
      tag = i == 0 || Arrays.equals(tag, text.tag) ? text.tag : Text.NO_TAG;
    }
    return out.endText(row, start, tag);
  }

  /** The characters at the positions p, from 1, with start &lt;= p &lt; start + length. */
  static boolean substring(Results[] arguments, int row, Results out) {
    Text text = arguments[0].string(row);
    if (text == null
        || !isNumber(arguments[1], row)
        || !isNumber(arguments[arguments.length - 1], row)) {
      return false;
    }
    double start = position(arguments[1], row);
    double end =
        arguments.length == 2 ? Double.POSITIVE_INFINITY : start + position(arguments[2], row);
    double first = Math.max(1, start);
    int from = text.advance(text.start, (long) (first - 1));
    int to = first < end ? text.advance(from, (long) (end - first)) : from;
    return out.setText(row, text.bytes, from, to, text.tag);
  }

  private static boolean isNumber(Results argument, int row) {
    return argument.isPrimitive(row) || argument.value(row) instanceof Numeric;
  }

  private static double position(Results argument, int row) {
    return Arithmetic.Rounding.HALF_CEILING.apply(
        argument.isPrimitive(row)
            ? argument.toDouble(row)
            : argument.value(row).as(Numeric.class).toDouble());
  }

  /** The basic filtering of RFC 4647. Within a range, a star also stands for any one subtag. */
  static boolean languageMatches(Results[] arguments, int row, Results out) {
    Text tag = arguments[0].simple(row);
    Text range = arguments[1].simple(row);
    if (tag == null || range == null) {
      return false;
    }
    int at = tag.start;
    for (int i = range.start; i < range.end; i++) {
      if (at == tag.end) {
        return out.set(row, false);
      } else if (range.bytes[i] == '*') {
        do {
          at++;
        } while (at < tag.end && tag.bytes[at] != '-');
      } else if (Character.toLowerCase(tag.bytes[at++]) != Character.toLowerCase(range.bytes[i])) {
        return out.set(row, false);
      }
    }
    return out.set(row, at == tag.end || (at > tag.start && tag.bytes[at] == '-'));
  }
}
