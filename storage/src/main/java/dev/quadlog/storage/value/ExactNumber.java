package dev.quadlog.storage.value;

import dev.quadlog.storage.term.InlineNumbers;
import dev.quadlog.storage.term.TermIds;
import dev.quadlog.storage.term.XsdType;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.RoundingMode;
import java.util.regex.Pattern;
import org.apache.commons.lang3.StringUtils;
import org.apache.jena.graph.Node;
import org.jspecify.annotations.Nullable;

/** An {@code xsd:decimal}, an {@code xsd:integer} or a value of one of its subtypes. */
public record ExactNumber(BigDecimal value, XsdType type) implements Numeric {
  private static final Pattern INTEGER = Pattern.compile("[+-]?[0-9]++");
  private static final Pattern DECIMAL = Pattern.compile("[+-]?([0-9]++(\\.[0-9]*+)?|\\.[0-9]++)");

  public static ExactNumber integer(long value) {
    return new ExactNumber(BigDecimal.valueOf(value), XsdType.INTEGER);
  }

  public static ExactNumber integer(BigInteger value) {
    return new ExactNumber(new BigDecimal(value), XsdType.INTEGER);
  }

  public static ExactNumber decimal(BigDecimal value) {
    return new ExactNumber(value, XsdType.DECIMAL);
  }

  static @Nullable ExactNumber parse(XsdType type, String text) {
    if (!(type.isInteger() ? INTEGER : DECIMAL).matcher(text).matches()) {
      return null;
    }
    BigDecimal value = new BigDecimal(text);
    return !type.isInteger() || type.allows(value.toBigInteger())
        ? new ExactNumber(value, type)
        : null;
  }

  /** The text of a decimal without an exponent and without needless zeros. */
  static String plain(BigDecimal value) {
    String text = value.signum() == 0 ? "0" : value.toPlainString();
    return text.indexOf('.') < 0
        ? text
        : StringUtils.stripEnd(StringUtils.stripEnd(text, "0"), ".");
  }

  /** Another value of this type, or of {@code xsd:integer} if this is a subtype. */
  public ExactNumber with(BigDecimal other) {
    return new ExactNumber(other, type.isInteger() ? XsdType.INTEGER : type);
  }

  /** The id of the term that {@link #toNode} gives, if that is short enough to tell at once. */
  public long inline() {
    if (value.precision() > InlineNumbers.MAX_DIGITS
        || (type != XsdType.INTEGER && type != XsdType.DECIMAL)) {
      return TermIds.NONE;
    }
    BigDecimal digits =
        value.scale() < 0 || type == XsdType.INTEGER
            ? value.setScale(0, RoundingMode.UNNECESSARY)
            : value;
    if (digits.precision() > InlineNumbers.MAX_DIGITS) {
      return TermIds.NONE;
    }
    long unscaled = digits.unscaledValue().longValue();
    return type == XsdType.INTEGER
        ? TermIds.ofInteger(unscaled)
        : InlineNumbers.ofDecimal(unscaled, digits.scale());
  }

  // Java 17's BigDecimal.doubleValue and floatValue do not always give the nearest value.
  @Override
  public double toDouble() {
    return Double.parseDouble(value.toString());
  }

  @Override
  public float toFloat() {
    return Float.parseFloat(value.toString());
  }

  @Override
  public BigDecimal toDecimal() {
    return value;
  }

  /** A decimal has a point, so that Turtle can write it bare. */
  @Override
  public Node toNode() {
    String text = canonical();
    return type.literal(type.isInteger() || text.indexOf('.') >= 0 ? text : text + ".0");
  }

  @Override
  public String canonical() {
    return plain(value);
  }
}
