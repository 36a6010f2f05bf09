package dev.quadlog.storage.term;

import java.time.LocalDate;
import java.time.Month;
import java.time.chrono.IsoChronology;

/**
 * Dates and times that live in their ids, in the order of their instants. A missing zone counts as
 * UTC.
 *
 * <pre>
 * DATE_TIME      milliseconds + 2^49:50 zone:7 digits:2
 * DATE_OR_TIME   type:2 units + 2^47:48 zone:7 digits:2
 * </pre>
 *
 * <p>The type is date, gYearMonth, gYear or time. The units are milliseconds for a time, and
 * otherwise seconds. They count from the start of 1970, on whose first day a time lies. The zone is
 * 0 if there is none, 1 for Z, and otherwise its quarters of an hour plus 58. The digits are those
 * of the fraction of a second. A literal fits if its year has four digits, its fraction at most
 * three, its hour is below 24 and its zone is a whole number of quarters other than -00:00.
 */
public final class InlineMoments {
  /** The low bits of an id that do not affect its instant. */
  static final int SPELLING_BITS = 9;

  /** Where the type of a {@link TermKind#DATE_OR_TIME} starts. */
  static final int TYPE_SHIFT = 57;

  public static final long MILLIS_PER_DAY = 86_400_000;

  private static final int MILLIS_PER_MINUTE = 60_000;
  private static final int DIGITS_BITS = 2;
  private static final int MAX_DIGITS = 3;
  private static final int MAX_YEAR = 9999;
  private static final int NO_ZONE = 0;
  private static final int Z = 1;
  private static final int ZERO_OFFSET = 58;
  private static final int QUARTER = 15;
  private static final int MAX_ZONE_MINUTES = 14 * 60;
  private static final long DATE_TIME_BIAS = 1L << 49;
  private static final long BIAS = 1L << 47;

  private InlineMoments() {}

  /** Whether a number is the id of a date or time of any type. */
  public static boolean isMoment(long id) {
    return id >= TermKind.DATE_TIME.id(0);
  }

  /**
   * The id of a literal of a type that {@link XsdType#isMoment is a moment}, or {@link
   * TermIds#NONE}.
   */
  static long parse(XsdType type, String text) {
    if (!hasIds(type)) {
      return TermIds.NONE;
    }
    Scanner in = new Scanner(text);
    long millis = type == XsdType.TIME ? 0 : in.days(type) * MILLIS_PER_DAY;
    int digits = 0;
    if (type == XsdType.DATE_TIME || type == XsdType.TIME) {
      in.require(type == XsdType.TIME || in.accept('T'));
      millis += (in.number(2, 23) * 3600L + in.after(':', 59) * 60L + in.after(':', 59)) * 1000;
      if (in.accept('.')) {
        digits = in.digitsAhead();
        in.require(digits > 0 && digits <= MAX_DIGITS);
        millis += in.failed ? 0 : in.number(digits, 999) * InlineNumbers.power(MAX_DIGITS - digits);
      }
    }
    int zone = in.zone();
    return in.failed || in.position < text.length() ? TermIds.NONE : id(type, millis, zone, digits);
  }

  private static boolean hasIds(XsdType type) {
    return type == XsdType.DATE_TIME
        || (type.compareTo(XsdType.DATE) >= 0 && type.compareTo(XsdType.TIME) <= 0);
  }

  /**
   * The id of the canonical literal that shows a type's fields of a time, in the zone of another
   * id; or {@link TermIds#NONE}.
   */
  public static long inZoneOf(long other, XsdType type, long localMillis) {
    LocalDate date = LocalDate.ofEpochDay(Math.floorDiv(localMillis, MILLIS_PER_DAY));
    if (!hasIds(type) || Math.abs(date.getYear()) > MAX_YEAR) {
      return TermIds.NONE;
    }
    long millis =
        switch (type) {
          case DATE_TIME -> localMillis;
          case TIME -> Math.floorMod(localMillis, MILLIS_PER_DAY);
          case DATE -> date.toEpochDay() * MILLIS_PER_DAY;
          case G_YEAR_MONTH -> date.withDayOfMonth(1).toEpochDay() * MILLIS_PER_DAY;
          default -> date.withDayOfYear(1).toEpochDay() * MILLIS_PER_DAY;
        };
    int digits = millis % 1000 == 0 ? 0 : millis % 100 == 0 ? 1 : millis % 10 == 0 ? 2 : MAX_DIGITS;
    return id(type, millis, zone(other) == ZERO_OFFSET ? Z : zone(other), digits);
  }

  private static long id(XsdType type, long millis, int zone, int digits) {
    long instant = millis - (long) minutes(zone) * MILLIS_PER_MINUTE;
    long spelling = ((long) zone << DIGITS_BITS) | digits;
    if (type == XsdType.DATE_TIME) {
      return TermKind.DATE_TIME.id(((instant + DATE_TIME_BIAS) << SPELLING_BITS) | spelling);
    }
    long units = (type == XsdType.TIME ? instant : instant / 1000) + BIAS;
    return TermKind.DATE_OR_TIME.id(
        ((long) type.numberFrom(XsdType.DATE) << TYPE_SHIFT) | (units << SPELLING_BITS) | spelling);
  }

  public static XsdType type(long id) {
    return TermKind.DATE_TIME.has(id)
        ? XsdType.DATE_TIME
        : XsdType.DATE.plus((int) (TermKind.payload(id) >>> TYPE_SHIFT));
  }

  /** The instant at which it starts, in milliseconds since the start of 1970 in UTC. */
  public static long instant(long id) {
    if (TermKind.DATE_TIME.has(id)) {
      return (TermKind.payload(id) >>> SPELLING_BITS) - DATE_TIME_BIAS;
    }
    long units = ((id & ((1L << TYPE_SHIFT) - 1)) >>> SPELLING_BITS) - BIAS;
    return type(id) == XsdType.TIME ? units : 1000 * units;
  }

  /** Likewise on the clock of its own zone. */
  public static long localMillis(long id) {
    return instant(id) + (long) zoneMinutes(id) * MILLIS_PER_MINUTE;
  }

  public static LocalDate localDate(long id) {
    return LocalDate.ofEpochDay(Math.floorDiv(localMillis(id), MILLIS_PER_DAY));
  }

  public static boolean hasZone(long id) {
    return zone(id) != NO_ZONE;
  }

  /** How far its zone is ahead of UTC, or 0 if it has none. */
  public static int zoneMinutes(long id) {
    return minutes(zone(id));
  }

  private static int zone(long id) {
    return ((int) id & ((1 << SPELLING_BITS) - 1)) >>> DIGITS_BITS;
  }

  private static int minutes(int zone) {
    return zone <= Z ? 0 : (zone - ZERO_OFFSET) * QUARTER;
  }

  /** The lexical form. */
  static String text(long id) {
    XsdType type = type(id);
    StringBuilder text = new StringBuilder(32);
    if (type != XsdType.TIME) {
      LocalDate date = localDate(id);
      append(text.append(date.getYear() < 0 ? "-" : ""), Math.abs(date.getYear()), 4);
      if (type != XsdType.G_YEAR) {
        append(text.append('-'), date.getMonthValue(), 2);
      }
      if (type == XsdType.DATE || type == XsdType.DATE_TIME) {
        append(text.append('-'), date.getDayOfMonth(), 2);
      }
    }
    if (type == XsdType.DATE_TIME || type == XsdType.TIME) {
      int millis = (int) Math.floorMod(localMillis(id), MILLIS_PER_DAY);
      append(text.append(type == XsdType.TIME ? "" : "T"), millis / 3_600_000, 2);
      append(text.append(':'), millis / MILLIS_PER_MINUTE % 60, 2);
      append(text.append(':'), millis / 1000 % 60, 2);
      int digits = (int) id & ((1 << DIGITS_BITS) - 1);
      if (digits > 0) {
        append(text.append('.'), millis % 1000, MAX_DIGITS);
        text.setLength(text.length() - MAX_DIGITS + digits);
      }
    }
    if (zone(id) > Z) {
      int minutes = zoneMinutes(id);
      append(text.append(minutes < 0 ? '-' : '+'), Math.abs(minutes) / 60, 2);
      append(text.append(':'), Math.abs(minutes) % 60, 2);
    }
    return text.append(zone(id) == Z ? "Z" : "").toString();
  }

  private static void append(StringBuilder text, int number, int digits) {
    for (int place = digits - 1; place > 0 && number < InlineNumbers.power(place); place--) {
      text.append('0');
    }
    text.append(number);
  }

  /** Reads the fields of a lexical form, and remembers whether any was not as it must be. */
  private static final class Scanner {
    private final String text;
    int position;
    boolean failed;

    Scanner(String text) {
      this.text = text;
    }

    long days(XsdType type) {
      boolean negative = accept('-');
      int year = number(4, MAX_YEAR);
      int month = type == XsdType.G_YEAR ? 1 : after('-', 12);
      int day = type == XsdType.G_YEAR || type == XsdType.G_YEAR_MONTH ? 1 : after('-', 31);
      require(!(negative && year == 0) && month > 0 && day > 0);
      require(!failed && day <= Month.of(month).length(IsoChronology.INSTANCE.isLeapYear(year)));
      return failed ? 0 : LocalDate.of(negative ? -year : year, month, day).toEpochDay();
    }

    int zone() {
      if (accept('Z')) {
        return Z;
      }
      boolean behind = accept('-');
      if (!behind && !accept('+')) {
        return NO_ZONE;
      }
      int minutes = 60 * number(2, 14) + after(':', 59);
      require(minutes <= MAX_ZONE_MINUTES && minutes % QUARTER == 0 && !(behind && minutes == 0));
      return ZERO_OFFSET + (behind ? -minutes : minutes) / QUARTER;
    }

    /** Two digits that follow a separator. */
    int after(char separator, int greatest) {
      require(accept(separator));
      return number(2, greatest);
    }

    int number(int digits, int greatest) {
      int number = 0;
      for (int i = 0; i < digits; i++) {
        require(isDigit(position));
        number = failed ? 0 : 10 * number + text.charAt(position++) - '0';
      }
      require(number <= greatest);
      return number;
    }

    int digitsAhead() {
      int end = position;
      while (isDigit(end)) {
        end++;
      }
      return end - position;
    }

    private boolean isDigit(int index) {
      return index < text.length() && text.charAt(index) >= '0' && text.charAt(index) <= '9';
    }

    boolean accept(char expected) {
      boolean found = position < text.length() && text.charAt(position) == expected;
      position += found ? 1 : 0;
      return found;
    }

    void require(boolean condition) {
      failed |= !condition;
    }
  }
}
