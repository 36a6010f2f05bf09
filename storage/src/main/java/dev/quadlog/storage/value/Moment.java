package dev.quadlog.storage.value;

import dev.quadlog.storage.term.XsdType;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.commons.lang3.StringUtils;
import org.apache.commons.lang3.math.NumberUtils;
import org.apache.jena.graph.Node;
import org.jspecify.annotations.Nullable;

/**
 * A date, a time, or a part of a date, which stands for its first instant. A type without a year
 * lies in 1972, which is a leap year, and a time of day on the first day of 1970.
 *
 * @param instant seconds since the start of 1970 in UTC
 * @param zone how many minutes its clock is ahead of UTC; null if it does not say
 */
public record Moment(XsdType type, BigDecimal instant, @Nullable Integer zone) implements Value {
  /** The fields that a type may have. Those of the clock come last. */
  public enum Field {
    YEAR,
    MONTH,
    DAY,
    HOUR,
    MINUTE,
    SECOND;

    public boolean isIn(XsdType type) {
      return switch (type) {
        case DATE_TIME, DATE_TIME_STAMP -> true;
        case DATE -> compareTo(DAY) <= 0;
        case TIME -> compareTo(DAY) > 0;
        case G_YEAR_MONTH -> this == YEAR || this == MONTH;
        case G_MONTH_DAY -> this == MONTH || this == DAY;
        case G_YEAR -> this == YEAR;
        case G_MONTH -> this == MONTH;
        case G_DAY -> this == DAY;
        default -> false;
      };
    }
  }

  private static final int MAX_ZONE = 14 * 60;
  private static final BigInteger LEAP_YEAR = BigInteger.valueOf(1972);
  private static final BigInteger FIRST_YEAR = BigInteger.valueOf(1970);
  private static final Map<XsdType, Pattern> FORMS = new ConcurrentHashMap<>();

  /** An {@code xsd:dateTimeStamp} is an {@code xsd:dateTime} that has a zone. */
  public Moment {
    type = type == XsdType.DATE_TIME_STAMP ? XsdType.DATE_TIME : type;
  }

  /** The value that shows the type's fields of a time in a zone. The other fields are ignored. */
  static Moment of(XsdType type, CivilTime time, @Nullable Integer zone) {
    boolean clock = Field.HOUR.isIn(type);
    CivilTime start =
        new CivilTime(
            Field.YEAR.isIn(type) ? time.year() : clock ? FIRST_YEAR : LEAP_YEAR,
            Field.MONTH.isIn(type) ? time.month() : 1,
            Field.DAY.isIn(type) ? time.day() : 1,
            !clock ? 0 : type == XsdType.TIME ? time.hour() % 24 : time.hour(),
            clock ? time.minute() : 0,
            clock ? time.second() : BigDecimal.ZERO);
    return new Moment(type, start.seconds().subtract(offset(zone)), zone);
  }

  private static BigDecimal offset(@Nullable Integer zone) {
    return BigDecimal.valueOf(zone == null ? 0 : 60L * zone);
  }

  /**
   * A pattern with a group for each field and for the zone. A field that the type lacks is empty.
   */
  private static Pattern form(XsdType type) {
    String year = "(-?(?:[1-9][0-9]{4,}+|[0-9]{4}))";
    String date =
        switch (type) {
          case G_YEAR -> year + "()()";
          case G_YEAR_MONTH -> year + "-([0-9]{2})()";
          case G_MONTH_DAY -> "()--([0-9]{2})-([0-9]{2})";
          case G_MONTH -> "()--([0-9]{2})()";
          case G_DAY -> "()()---([0-9]{2})";
          case TIME -> "()()()";
          default -> year + "-([0-9]{2})-([0-9]{2})" + (type == XsdType.DATE ? "" : "T");
        };
    String clock =
        Field.HOUR.isIn(type) ? "([0-9]{2}):([0-5][0-9]):([0-5][0-9](?:\\.[0-9]++)?)" : "()()()";
    return Pattern.compile(
        date
            + clock
            + "(Z|[+-][0-9]{2}:[0-5][0-9])"
            + (type == XsdType.DATE_TIME_STAMP ? "" : "?"));
  }

  static @Nullable Moment parse(XsdType type, String text) {
    Matcher fields = FORMS.computeIfAbsent(type, Moment::form).matcher(text);
    if (!fields.matches()) {
      return null;
    }
    CivilTime time =
        new CivilTime(
            fields.group(1).isEmpty() ? LEAP_YEAR : new BigInteger(fields.group(1)),
            NumberUtils.toInt(fields.group(2), 1),
            NumberUtils.toInt(fields.group(3), 1),
            NumberUtils.toInt(fields.group(4), 0),
            NumberUtils.toInt(fields.group(5), 0),
            fields.group(6).isEmpty() ? BigDecimal.ZERO : new BigDecimal(fields.group(6)));
    Integer zone = fields.group(7) == null ? null : Integer.valueOf(parseZone(fields.group(7)));
    boolean valid =
        time.month() >= 1
            && time.month() <= 12
            && time.day() >= 1
            && time.day() <= CivilTime.lengthOfMonth(time.year(), time.month())
            && (time.hour() < 24
                || (time.hour() == 24 && time.minute() == 0 && time.second().signum() == 0))
            && (zone == null || Math.abs(zone) <= MAX_ZONE);
    return valid ? of(type, time, zone) : null;
  }

  private static int parseZone(String text) {
    return text.equals("Z")
        ? 0
        : (text.startsWith("-") ? -1 : 1)
            * (60 * Integer.parseInt(text, 1, 3, 10) + Integer.parseInt(text, 4, 6, 10));
  }

  /** What a clock in its zone shows. */
  public CivilTime local() {
    return CivilTime.of(instant.add(offset(zone)));
  }

  /** A field that its type has. Seconds are a decimal, and the others integers. */
  public ExactNumber get(Field field) {
    ValueError.require(field.isIn(type));
    CivilTime time = local();
    return switch (field) {
      case YEAR -> ExactNumber.integer(time.year());
      case MONTH -> ExactNumber.integer(time.month());
      case DAY -> ExactNumber.integer(time.day());
      case HOUR -> ExactNumber.integer(time.hour());
      case MINUTE -> ExactNumber.integer(time.minute());
      case SECOND -> ExactNumber.decimal(time.second());
    };
  }

  /** Its zone, which it must have, as the distance from UTC. */
  public DurationValue timezone() {
    ValueError.require(zone != null);
    return DurationValue.ofSeconds(offset(zone));
  }

  /** Whether a type is dateTime, date or time. Only those take part in arithmetic. */
  public static boolean isComputable(XsdType type) {
    return type == XsdType.DATE_TIME || type == XsdType.DATE || type == XsdType.TIME;
  }

  /** Adds the months first, and then the seconds. */
  Moment plus(DurationValue duration) {
    ValueError.require(isComputable(type));
    ValueError.require(
        type != XsdType.TIME
            || (duration.type() != XsdType.YEAR_MONTH_DURATION && duration.months().signum() == 0));
    return of(
        type,
        CivilTime.of(local().plusMonths(duration.months()).seconds().add(duration.seconds())),
        zone);
  }

  /**
   * The same instant in another zone. If either zone is missing, the clock stays as it is.
   *
   * @param distance from UTC; null for no zone
   */
  public Moment inZone(@Nullable DurationValue distance) {
    ValueError.require(isComputable(type));
    if (distance == null) {
      return of(type, local(), null);
    }
    BigDecimal[] minutes = distance.seconds().divideAndRemainder(BigDecimal.valueOf(60));
    ValueError.require(
        distance.months().signum() == 0
            && minutes[1].signum() == 0
            && minutes[0].abs().compareTo(BigDecimal.valueOf(MAX_ZONE)) <= 0);
    int other = minutes[0].intValue();
    return of(type, zone == null ? local() : new Moment(type, instant, other).local(), other);
  }

  /** This date at a time of day. The two must not have different zones. */
  public Moment at(Moment time) {
    ValueError.require(type == XsdType.DATE && time.type == XsdType.TIME);
    ValueError.require(zone == null || time.zone == null || zone.equals(time.zone));
    CivilTime sum = CivilTime.of(local().seconds().add(time.local().seconds()));
    return of(XsdType.DATE_TIME, sum, zone != null ? zone : time.zone);
  }

  @Override
  public Node toNode() {
    return type.literal(canonical());
  }

  @Override
  public String canonical() {
    CivilTime time = local();
    StringBuilder text = new StringBuilder();
    if (Field.YEAR.isIn(type)) {
      text.append(time.year().signum() < 0 ? "-" : "").append(padded(time.year().abs(), 4));
    } else if (type != XsdType.TIME) {
      text.append(type == XsdType.G_DAY ? "--" : "-");
    }
    text.append(Field.MONTH.isIn(type) ? "-" + padded(time.month(), 2) : "");
    text.append(Field.DAY.isIn(type) ? "-" + padded(time.day(), 2) : "");
    if (Field.HOUR.isIn(type)) {
      text.append(type == XsdType.TIME ? "" : "T").append(padded(time.hour(), 2));
      text.append(':').append(padded(time.minute(), 2));
      text.append(time.second().compareTo(BigDecimal.TEN) < 0 ? ":0" : ":");
      text.append(ExactNumber.plain(time.second()));
    }
    if (zone != null && zone != 0) {
      text.append(zone < 0 ? '-' : '+').append(padded(Math.abs(zone) / 60, 2));
      text.append(':').append(padded(Math.abs(zone) % 60, 2));
    }
    return text.append(zone != null && zone == 0 ? "Z" : "").toString();
  }

  private static String padded(Number number, int digits) {
    return StringUtils.leftPad(number.toString(), digits, '0');
  }
}
