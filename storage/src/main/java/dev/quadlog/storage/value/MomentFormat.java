package dev.quadlog.storage.value;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.time.DayOfWeek;
import java.time.LocalDate;
import java.time.temporal.IsoFields;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.commons.lang3.StringUtils;
import org.apache.commons.lang3.math.NumberUtils;

/**
 * Writes a date or a time by a picture, such as {@code [D1o] [MNn] [Y]}, as {@code
 * fn:format-dateTime} does. Names and words are English, and the calendar is the Gregorian one.
 */
public final class MomentFormat {
  private static final Pattern TOKEN = Pattern.compile("\\[\\[|]]|\\[([^\\[\\]]*+)]|[\\[\\]]");

  /** A component, its presentation, a modifier for ordinals, and the least and greatest widths. */
  private static final Pattern MARKER =
      Pattern.compile(
          "([YMDdFWwHhPmsfZzCE])(.*?)((?<=..)[octa])?(?:,(\\*|[0-9]{1,4})(?:-(\\*|[0-9]{1,4}))?)?");

  private static final Pattern ZONE_DIGITS =
      Pattern.compile("(\\p{Nd}+)(?:(\\P{Alnum})(\\p{Nd}+))?");

  private final Moment moment;
  private final CivilTime time;
  private final char component;
  private final String presentation;
  private final String modifier;
  private final int least;
  private final int most;

  private MomentFormat(Moment moment, Matcher marker) {
    this.moment = moment;
    time = moment.local();
    component = marker.group(1).charAt(0);
    presentation = marker.group(2).isEmpty() ? defaultPresentation(component) : marker.group(2);
    modifier = Objects.toString(marker.group(3), "");
    least = NumberUtils.toInt(marker.group(4), 1);
    most = NumberUtils.toInt(marker.group(5), Integer.MAX_VALUE);
    ValueError.require(least >= 1 && least <= most);
  }

  public static String format(Moment moment, String picture) {
    return TOKEN
        .matcher(picture)
        .replaceAll(
            token -> {
              if (token.group(1) == null) {
                ValueError.require(token.group().length() == 2);
                return token.group().substring(1);
              }
              Matcher marker = MARKER.matcher(StringUtils.deleteWhitespace(token.group(1)));
              ValueError.require(marker.matches());
              return Matcher.quoteReplacement(new MomentFormat(moment, marker).text());
            });
  }

  private static String defaultPresentation(char component) {
    return switch (component) {
      case 'F', 'P', 'C', 'E' -> "n";
      case 'm', 's' -> "01";
      case 'Z', 'z' -> "01:01";
      default -> "1";
    };
  }

  private String text() {
    boolean ofDate = "YMDdFWwE".indexOf(component) >= 0;
    boolean ofClock = "HhPmsf".indexOf(component) >= 0;
    ValueError.require(!ofDate || Moment.Field.DAY.isIn(moment.type()));
    ValueError.require(!ofClock || Moment.Field.HOUR.isIn(moment.type()));
    LocalDate date = time.dateInCycle();
    return switch (component) {
      case 'Y' -> year();
      case 'M' -> wantsName() ? name(date.getMonth().name()) : number(time.month());
      case 'D' -> number(time.day());
      case 'd' -> number(date.getDayOfYear());
      case 'F' ->
          wantsName() ? name(date.getDayOfWeek().name()) : number(date.getDayOfWeek().getValue());
      case 'W' -> number(date.get(IsoFields.WEEK_OF_WEEK_BASED_YEAR));
      // A week belongs to the month of its Thursday.
      case 'w' -> number((date.with(DayOfWeek.THURSDAY).getDayOfMonth() + 6) / 7);
      case 'H' -> number(time.hour());
      case 'h' -> number((time.hour() + 11) % 12 + 1);
      case 'P' -> name(time.hour() < 12 ? "AM" : "PM");
      case 'm' -> number(time.minute());
      case 's' -> number(time.second().intValue());
      case 'f' -> fraction();
      case 'C' -> "Gregorian";
      case 'E' -> time.year().signum() > 0 ? "AD" : "BC";
      default -> zone();
    };
  }

  private boolean wantsName() {
    return Set.of("N", "n", "Nn").contains(presentation);
  }

  private String name(String upperCase) {
    String name = StringUtils.rightPad(StringUtils.left(upperCase, most), least);
    return presentation.equals("N")
        ? name
        : presentation.equals("Nn")
            ? StringUtils.capitalize(name.toLowerCase(Locale.ROOT))
            : name.toLowerCase(Locale.ROOT);
  }

  /** A width of two digits or more cuts the year to its last digits. */
  private String year() {
    int digits = NumberPicture.digitSigns(presentation);
    int width = most < Integer.MAX_VALUE ? most : digits > 1 ? Math.max(digits, least) : 0;
    BigInteger year = time.year().abs();
    return number(width == 0 ? year : year.mod(BigInteger.TEN.pow(width)));
  }

  private String number(int number) {
    return number(BigInteger.valueOf(number));
  }

  private String number(BigInteger number) {
    String picture = wantsName() ? defaultPresentation(component) : presentation;
    return NumberPicture.format(number, picture, modifier.equals("o"), least);
  }

  /** The digits are cut, and not rounded. A picture of one digit sets no limit. */
  private String fraction() {
    String digits = ExactNumber.plain(time.second().remainder(BigDecimal.ONE));
    int signs = NumberPicture.digitSigns(presentation);
    int mandatory = signs - StringUtils.countMatches(presentation, '#');
    int limit =
        most < Integer.MAX_VALUE
            ? Math.max(most, mandatory)
            : signs > 1 ? Math.max(signs, least) : most;
    String kept =
        StringUtils.stripEnd(StringUtils.left(StringUtils.substring(digits, 2), limit), "0");
    return StringUtils.rightPad(kept, Math.max(least, mandatory), '0');
  }

  private String zone() {
    Integer zone = moment.zone();
    boolean military = presentation.equals("Z");
    if (zone == null) {
      return military ? "J" : "";
    }
    int hours = Math.abs(zone) / 60;
    int minutes = Math.abs(zone) % 60;
    if (military && minutes == 0 && hours <= 12) {
      return String.valueOf((zone < 0 ? "ZNOPQRSTUVWXY" : "ZABCDEFGHIKLM").charAt(hours));
    } else if (zone == 0 && modifier.equals("t")) {
      return "Z";
    }
    Matcher digits = ZONE_DIGITS.matcher(presentation);
    boolean numeric = digits.matches();
    int width = numeric ? digits.group(1).length() : 2;
    String separator = numeric ? digits.group(2) : ":";
    boolean joined = separator == null && width > 2;
    String text = StringUtils.leftPad(Integer.toString(hours), joined ? width - 2 : width, '0');
    if (separator != null || joined || minutes > 0) {
      text +=
          (joined ? "" : Objects.toString(separator, ":"))
              + StringUtils.leftPad(Integer.toString(minutes), 2, '0');
    }
    return (component == 'z' ? "GMT" : "") + (zone < 0 ? "-" : "+") + text;
  }
}
