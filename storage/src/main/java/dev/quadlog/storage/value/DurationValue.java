package dev.quadlog.storage.value;

import dev.quadlog.storage.term.XsdType;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.Objects;
import java.util.function.IntFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.jena.graph.Node;
import org.jspecify.annotations.Nullable;

/** A duration of any of the three types. Its months and its seconds never have opposite signs. */
public record DurationValue(XsdType type, BigInteger months, BigDecimal seconds) implements Value {
  private static final Pattern FORM =
      Pattern.compile(
          "(-)?P(?=.)(?:([0-9]++)Y)?(?:([0-9]++)M)?(?:([0-9]++)D)?"
              + "(?:T(?=.)(?:([0-9]++)H)?(?:([0-9]++)M)?(?:([0-9]++(?:\\.[0-9]++)?)S)?)?");

  private static final BigInteger YEAR = BigInteger.valueOf(12);
  private static final BigDecimal MINUTE = BigDecimal.valueOf(60);
  private static final BigDecimal HOUR = BigDecimal.valueOf(3600);
  private static final BigDecimal DAY = BigDecimal.valueOf(86_400);

  /** The seconds of an average month of the Gregorian calendar. */
  private static final BigDecimal AVERAGE_MONTH = BigDecimal.valueOf(2_629_746);

  public DurationValue {
    ValueError.require(months.signum() * seconds.signum() >= 0);
  }

  public static DurationValue ofSeconds(BigDecimal seconds) {
    return new DurationValue(XsdType.DAY_TIME_DURATION, BigInteger.ZERO, seconds);
  }

  static @Nullable DurationValue parse(XsdType type, String text) {
    Matcher fields = FORM.matcher(text);
    if (!fields.matches()) {
      return null;
    }
    boolean hasMonths = fields.group(2) != null || fields.group(3) != null;
    boolean hasSeconds = fields.group(4) != null || text.indexOf('T') >= 0;
    if (type == XsdType.DAY_TIME_DURATION
        ? hasMonths
        : type == XsdType.YEAR_MONTH_DURATION && hasSeconds) {
      return null;
    }
    IntFunction<BigDecimal> field =
        group -> new BigDecimal(Objects.toString(fields.group(group), "0"));
    DurationValue length =
        new DurationValue(
            type,
            field.apply(2).toBigInteger().multiply(YEAR).add(field.apply(3).toBigInteger()),
            field
                .apply(4)
                .multiply(DAY)
                .add(field.apply(5).multiply(HOUR))
                .add(field.apply(6).multiply(MINUTE))
                .add(field.apply(7)));
    return fields.group(1) == null ? length : length.negate();
  }

  DurationValue negate() {
    return new DurationValue(type, months.negate(), seconds.negate());
  }

  /** Whether the two can be added or compared: neither has a subtype that the other contradicts. */
  public boolean mixesWith(DurationValue other) {
    return type == other.type || type == XsdType.DURATION || other.type == XsdType.DURATION;
  }

  /** Its length in seconds, if every month were of average length. */
  BigDecimal averageSeconds() {
    return new BigDecimal(months).multiply(AVERAGE_MONTH).add(seconds);
  }

  /** A field of its canonical form, with its sign. */
  public ExactNumber get(Moment.Field field) {
    return switch (field) {
      case YEAR -> ExactNumber.integer(months.divide(YEAR));
      case MONTH -> ExactNumber.integer(months.remainder(YEAR));
      case DAY -> ExactNumber.integer(seconds.divideToIntegralValue(DAY).toBigInteger());
      case HOUR -> ExactNumber.integer(seconds.remainder(DAY).longValue() / 3600);
      case MINUTE -> ExactNumber.integer(seconds.remainder(HOUR).longValue() / 60);
      case SECOND -> ExactNumber.decimal(seconds.remainder(MINUTE));
    };
  }

  @Override
  public Node toNode() {
    return type.literal(canonical());
  }

  @Override
  public String canonical() {
    if (months.signum() == 0 && seconds.signum() == 0) {
      return type == XsdType.YEAR_MONTH_DURATION ? "P0M" : "PT0S";
    }
    String clock =
        part(Moment.Field.HOUR, "H")
            + part(Moment.Field.MINUTE, "M")
            + part(Moment.Field.SECOND, "S");
    return (months.signum() < 0 || seconds.signum() < 0 ? "-P" : "P")
        + part(Moment.Field.YEAR, "Y")
        + part(Moment.Field.MONTH, "M")
        + part(Moment.Field.DAY, "D")
        + (clock.isEmpty() ? "" : "T" + clock);
  }

  private String part(Moment.Field field, String unit) {
    BigDecimal count = get(field).value();
    return count.signum() == 0 ? "" : ExactNumber.plain(count.abs()) + unit;
  }
}
