package dev.quadlog.storage.value;

import dev.quadlog.storage.term.XsdType;
import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.regex.Pattern;
import org.apache.jena.graph.Node;
import org.jspecify.annotations.Nullable;

/** An {@code xsd:double}, or an {@code xsd:float}, whose value is then rounded to a float. */
public record FloatingNumber(double value, XsdType type) implements Numeric {
  private static final Pattern FINITE =
      Pattern.compile("[+-]?([0-9]++(\\.[0-9]*+)?|\\.[0-9]++)([eE][+-]?[0-9]++)?");

  /** Numbers with at most so many digits survive the way through a double, and through a float. */
  private static final int SAFE_DOUBLE_DIGITS = 15;

  private static final int SAFE_FLOAT_DIGITS = 6;

  public FloatingNumber {
    value = type == XsdType.FLOAT ? (float) value : value;
  }

  public static FloatingNumber ofDouble(double value) {
    return new FloatingNumber(value, XsdType.DOUBLE);
  }

  static @Nullable FloatingNumber parse(XsdType type, String text) {
    return switch (text) {
      case "INF", "+INF" -> new FloatingNumber(Double.POSITIVE_INFINITY, type);
      case "-INF" -> new FloatingNumber(Double.NEGATIVE_INFINITY, type);
      case "NaN" -> new FloatingNumber(Double.NaN, type);
      default -> FINITE.matcher(text).matches() ? new FloatingNumber(read(text, type), type) : null;
    };
  }

  private static double read(String text, XsdType type) {
    return type == XsdType.FLOAT ? Float.parseFloat(text) : Double.parseDouble(text);
  }

  public FloatingNumber with(double other) {
    return new FloatingNumber(other, type);
  }

  @Override
  public double toDouble() {
    return value;
  }

  @Override
  public float toFloat() {
    return (float) value;
  }

  /** Before Java 19, the JDK's text of a number may have more digits than it needs. */
  @Override
  public BigDecimal toDecimal() {
    ValueError.require(Double.isFinite(value));
    boolean single = type == XsdType.FLOAT;
    String text = single ? Float.toString((float) value) : Double.toString(value);
    BigDecimal digits = new BigDecimal(text).stripTrailingZeros();
    int safe = single ? SAFE_FLOAT_DIGITS : SAFE_DOUBLE_DIGITS;
    for (int length = safe; digits.precision() > safe && length <= digits.precision(); length++) {
      BigDecimal nearest =
          new BigDecimal(value).round(new MathContext(length, RoundingMode.HALF_EVEN));
      if (read(nearest.toString(), type) == value) {
        return nearest.stripTrailingZeros();
      }
    }
    return digits;
  }

  /** A double has an exponent, so that Turtle can write it bare. */
  @Override
  public Node toNode() {
    String text = text(1e-3, 1e7);
    if (!Double.isFinite(value) || text.indexOf('E') >= 0) {
      return type.literal(text);
    }
    return type.literal(
        text + (text.indexOf('.') < 0 ? ".0" : "") + (type == XsdType.DOUBLE ? "e0" : ""));
  }

  @Override
  public String canonical() {
    return text(with(1e-6).value, 1e6);
  }

  /** It has an exponent unless its magnitude lies in the given range. */
  private String text(double least, double beyond) {
    if (!Double.isFinite(value)) {
      return Double.isNaN(value) ? "NaN" : value > 0 ? "INF" : "-INF";
    } else if (value == 0) {
      return 1 / value > 0 ? "0" : "-0";
    }
    BigDecimal digits = toDecimal();
    if (Math.abs(value) >= least && Math.abs(value) < beyond) {
      return ExactNumber.plain(digits);
    }
    int exponent = digits.precision() - digits.scale() - 1;
    String mantissa = ExactNumber.plain(digits.scaleByPowerOfTen(-exponent));
    return mantissa + (mantissa.indexOf('.') < 0 ? ".0E" : "E") + exponent;
  }
}
