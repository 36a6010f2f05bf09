package dev.quadlog.storage.term;

import java.math.BigDecimal;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/**
 * Numbers that live in their ids. The upper bits of the payload rise with the value, and the lower
 * bits give back the spelling, so {@code 1.50} follows {@code 1.5} and precedes {@code 1.51}.
 *
 * <pre>
 * DECIMAL           rank:53 scale:6                 scale: the digits after the point
 * DOUBLE, FLOAT     rank:53 notation:2 scale:4      notation: 12.5, 12.5e0, 1.25E1 or 1.25e1
 * INTEGER_SUBTYPE   value + 2^52:53 type:6
 * </pre>
 *
 * <p>The rank numbers, without gaps, all values with at most 14 significant digits whose magnitude
 * lies between 10^-25 and 10^25. A value is 0.m × 10^e, where the mantissa m has exactly 14 digits.
 */
public final class InlineNumbers {
  /** The low bits of an id that do not affect its value. */
  static final int SPELLING_BITS = 6;

  /** A decimal has at most this many digits, so that they fit a long. */
  public static final int MAX_DIGITS = 18;

  private static final long[] POWERS =
      LongStream.iterate(1, power -> 10 * power).limit(MAX_DIGITS + 1L).toArray();

  /** The powers of ten that a double holds exactly. */
  private static final double[] EXACT_POWERS =
      IntStream.rangeClosed(0, 22).mapToDouble(n -> Double.parseDouble("1e" + n)).toArray();

  private static final int MANTISSA_DIGITS = 14;
  private static final long LEAST_MANTISSA = 10_000_000_000_000L;
  private static final long MANTISSAS = 9 * LEAST_MANTISSA;
  private static final int LEAST_EXPONENT = -24;
  private static final int GREATEST_EXPONENT = 25;
  private static final long ZERO = 1L << 52;
  private static final int SPELLING = (1 << SPELLING_BITS) - 1;
  private static final int FLOATING_SCALE_BITS = 4;
  private static final int FLOATING_SCALE = (1 << FLOATING_SCALE_BITS) - 1;

  private static final int PLAIN = 0;
  private static final int PLAIN_WITH_ZERO_EXPONENT = 1;
  private static final int UPPER_CASE_EXPONENT = 2;
  private static final int LOWER_CASE_EXPONENT = 3;

  /** What {@link #digits} gives for a text that is not spelled plainly. */
  private static final long IRREGULAR = Long.MIN_VALUE;

  private InlineNumbers() {}

  /** Ten to a power of at most {@link #MAX_DIGITS}. */
  public static long power(int exponent) {
    return POWERS[exponent];
  }

  /** The id of a number of a type other than {@code xsd:integer}, or {@link TermIds#NONE}. */
  static long parse(XsdType type, String text) {
    if (type == XsdType.DOUBLE || type == XsdType.FLOAT) {
      return parseFloating(type == XsdType.DOUBLE ? TermKind.DOUBLE : TermKind.FLOAT, text);
    }
    long digits = digits(text, 0, text.length());
    int scale = scale(text, text.length());
    if (digits == IRREGULAR) {
      return TermIds.NONE;
    } else if (type == XsdType.DECIMAL) {
      return id(TermKind.DECIMAL, digits, scale, scale);
    }
    return scale == 0 && type.allows(digits) && Math.abs(digits) < ZERO
        ? TermKind.INTEGER_SUBTYPE.id(
            ((ZERO + digits) << SPELLING_BITS) | type.numberFrom(XsdType.LONG))
        : TermIds.NONE;
  }

  private static long parseFloating(TermKind kind, String text) {
    int mark = Math.max(text.indexOf('E'), text.indexOf('e'));
    int end = mark < 0 ? text.length() : mark;
    long digits = digits(text, 0, end);
    int scale = scale(text, end);
    if (digits == IRREGULAR || scale > FLOATING_SCALE) {
      return TermIds.NONE;
    }
    if (mark < 0 || (mark == text.length() - 2 && text.endsWith("e0"))) {
      int notation = mark < 0 ? PLAIN : PLAIN_WITH_ZERO_EXPONENT;
      return id(kind, digits, scale, (notation << FLOATING_SCALE_BITS) | scale);
    }
    long exponent = text.indexOf('.', mark) < 0 ? digits(text, mark + 1, text.length()) : IRREGULAR;
    boolean normalised = digits == 0 ? exponent == 0 : length(Math.abs(digits)) == scale + 1;
    if (!normalised || exponent < 2 * LEAST_EXPONENT || exponent > GREATEST_EXPONENT) {
      return TermIds.NONE;
    }
    int notation = text.charAt(mark) == 'E' ? UPPER_CASE_EXPONENT : LOWER_CASE_EXPONENT;
    return id(kind, digits, scale - (int) exponent, (notation << FLOATING_SCALE_BITS) | scale);
  }

  /**
   * The signed digits of a number, without its point. The number is irregular if it has a plus
   * sign, a leading zero, a point without a digit on each side, or is minus zero.
   */
  private static long digits(String text, int from, int to) {
    int start = from < to && text.charAt(from) == '-' ? from + 1 : from;
    int point = -1;
    long digits = 0;
    for (int i = start; i < to; i++) {
      char c = text.charAt(i);
      if (c == '.' && point < 0 && i > start && i < to - 1) {
        point = i;
      } else if (c < '0' || c > '9' || digits >= POWERS[MAX_DIGITS - 1]) {
        return IRREGULAR;
      } else {
        digits = 10 * digits + c - '0';
      }
    }
    int whole = (point < 0 ? to : point) - start;
    if (whole == 0 || (whole > 1 && text.charAt(start) == '0') || (start > from && digits == 0)) {
      return IRREGULAR;
    }
    return start > from ? -digits : digits;
  }

  private static int scale(String text, int end) {
    int point = text.lastIndexOf('.', end - 1);
    return point < 0 ? 0 : end - point - 1;
  }

  /** The number of digits of a positive number. */
  private static int length(long number) {
    // 1233 / 4096 is just above the decimal logarithm of 2.
    int guess = ((Long.SIZE - Long.numberOfLeadingZeros(number)) * 1233) >>> 12;
    return guess > MAX_DIGITS || number < POWERS[guess] ? guess : guess + 1;
  }

  private static long id(TermKind kind, long digits, int scale, int spelling) {
    long magnitude = Math.abs(digits);
    if (magnitude < 0 || magnitude >= POWERS[MAX_DIGITS]) {
      return TermIds.NONE;
    } else if (kind == TermKind.DECIMAL && scale > MAX_DIGITS) {
      return TermIds.NONE;
    } else if (digits == 0) {
      return kind.id((ZERO << SPELLING_BITS) | spelling);
    }
    int length = length(magnitude);
    int exponent = length - scale;
    int excess = length - MANTISSA_DIGITS;
    if (exponent < LEAST_EXPONENT
        || exponent > GREATEST_EXPONENT
        || (excess > 0 && magnitude % POWERS[excess] != 0)) {
      return TermIds.NONE;
    }
    long mantissa = excess > 0 ? magnitude / POWERS[excess] : magnitude * POWERS[-excess];
    long distance = 1 + (exponent - LEAST_EXPONENT) * MANTISSAS + mantissa - LEAST_MANTISSA;
    return kind.id(((digits < 0 ? ZERO - distance : ZERO + distance) << SPELLING_BITS) | spelling);
  }

  /**
   * The id of the computed decimal {@code digits} × 10^-{@code scale}, or {@link TermIds#NONE}. It
   * is spelled with a point, and with no more digits after the point than it needs.
   */
  public static long ofDecimal(long digits, int scale) {
    if (scale == 0) {
      boolean fits = digits > -POWERS[MAX_DIGITS - 1] && digits < POWERS[MAX_DIGITS - 1];
      return fits ? id(TermKind.DECIMAL, 10 * digits, 1, 1) : TermIds.NONE;
    }
    long shortest = digits;
    int places = scale;
    for (; places > 1 && shortest % 10 == 0; places--) {
      shortest /= 10;
    }
    return id(TermKind.DECIMAL, shortest, places, places);
  }

  /** The rank less that of zero. For a subtype of {@code xsd:integer}, this is the value. */
  private static long signedRank(long id) {
    return (TermKind.payload(id) >>> SPELLING_BITS) - ZERO;
  }

  private static long mantissa(long signedRank) {
    return signedRank == 0
        ? 0
        : Long.signum(signedRank) * ((Math.abs(signedRank) - 1) % MANTISSAS + LEAST_MANTISSA);
  }

  private static int exponent(long signedRank) {
    return signedRank == 0 ? 1 : (int) ((Math.abs(signedRank) - 1) / MANTISSAS) + LEAST_EXPONENT;
  }

  /** The value times 10^{@code scale}, which must be a whole number. */
  private static long scaled(long id, int scale) {
    long rank = signedRank(id);
    int shift = exponent(rank) + scale - MANTISSA_DIGITS;
    // The division is exact, and faster on doubles.
    return shift >= 0
        ? mantissa(rank) * POWERS[shift]
        : (long) ((double) mantissa(rank) / EXACT_POWERS[-shift]);
  }

  /** Whether a number is the id of an integer of any type, or of a decimal. */
  public static boolean isExact(long id) {
    return isInteger(id) || TermKind.DECIMAL.has(id);
  }

  /** Whether a number is the id of an integer of any type. */
  public static boolean isInteger(long id) {
    return TermKind.INTEGER.has(id) || TermKind.INTEGER_SUBTYPE.has(id);
  }

  /** The digits of an {@link #isExact exact} number, without its point. */
  public static long unscaled(long id) {
    if (TermKind.DECIMAL.has(id)) {
      return scaled(id, scale(id));
    }
    return TermKind.INTEGER.has(id) ? TermIds.integerValue(id) : signedRank(id);
  }

  /** How many digits of an {@link #isExact exact} number follow its point. */
  public static int scale(long id) {
    return TermKind.DECIMAL.has(id) ? (int) id & SPELLING : 0;
  }

  /** The number that an id spells, before a double or a float is rounded. */
  public static BigDecimal toBigDecimal(long id) {
    long rank = signedRank(id);
    return isInteger(id)
        ? BigDecimal.valueOf(unscaled(id))
        : BigDecimal.valueOf(mantissa(rank), MANTISSA_DIGITS - exponent(rank));
  }

  /** The value of any inline number as a double. */
  public static double toDouble(long id) {
    return TermKind.FLOAT.has(id) ? toFloat(id) : nearestDouble(id);
  }

  /** The float that is nearest to the number that an id spells. */
  public static float toFloat(long id) {
    double nearest = nearestDouble(id);
    // Rounding twice goes wrong only where the double lies halfway between two floats.
    boolean halfway = (Double.doubleToLongBits(nearest) & 0x1FFF_FFFF) == 0x1000_0000;
    return halfway ? Float.parseFloat(toBigDecimal(id).toString()) : (float) nearest;
  }

  private static double nearestDouble(long id) {
    if (isInteger(id)) {
      return (double) unscaled(id);
    }
    long rank = signedRank(id);
    int shift = exponent(rank) - MANTISSA_DIGITS;
    if (-shift >= EXACT_POWERS.length) {
      return Double.parseDouble(toBigDecimal(id).toString());
    }
    double mantissa = (double) mantissa(rank);
    return shift >= 0 ? mantissa * EXACT_POWERS[shift] : mantissa / EXACT_POWERS[-shift];
  }

  static XsdType subtype(long id) {
    return XsdType.LONG.plus((int) id & SPELLING);
  }

  /** The lexical form of any inline number. */
  static String text(long id) {
    if (isExact(id)) {
      return BigDecimal.valueOf(unscaled(id), scale(id)).toPlainString();
    }
    int scale = (int) id & FLOATING_SCALE;
    int notation = ((int) id & SPELLING) >>> FLOATING_SCALE_BITS;
    int exponent = notation < UPPER_CASE_EXPONENT ? 0 : exponent(signedRank(id)) - 1;
    String digits = BigDecimal.valueOf(scaled(id, scale - exponent), scale).toPlainString();
    return notation == PLAIN
        ? digits
        : digits + (notation == UPPER_CASE_EXPONENT ? "E" : "e") + exponent;
  }
}
