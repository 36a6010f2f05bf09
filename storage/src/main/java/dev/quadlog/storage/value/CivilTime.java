package dev.quadlog.storage.value;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.RoundingMode;
import java.time.LocalDate;
import java.time.YearMonth;

/**
 * What a calendar and a clock show. The calendar is the Gregorian one for all years, and the year
 * before 1 is 0. It repeats every 400 years, which lets the JDK serve years of any size.
 */
public record CivilTime(
    BigInteger year, int month, int day, int hour, int minute, BigDecimal second) {
  private static final BigInteger CYCLE_YEARS = BigInteger.valueOf(400);
  private static final BigInteger CYCLE_SECONDS = BigInteger.valueOf(146_097L * 86_400);
  private static final BigInteger MONTHS = BigInteger.valueOf(12);

  /** The time at so many seconds after the start of 1970. */
  static CivilTime of(BigDecimal seconds) {
    BigInteger whole = seconds.setScale(0, RoundingMode.FLOOR).toBigInteger();
    BigInteger inCycle = whole.mod(CYCLE_SECONDS);
    long rest = inCycle.longValue();
    LocalDate date = LocalDate.ofEpochDay(rest / 86_400);
    BigInteger cycles = whole.subtract(inCycle).divide(CYCLE_SECONDS);
    return new CivilTime(
        cycles.multiply(CYCLE_YEARS).add(BigInteger.valueOf(date.getYear())),
        date.getMonthValue(),
        date.getDayOfMonth(),
        (int) (rest / 3600 % 24),
        (int) (rest / 60 % 60),
        seconds.subtract(new BigDecimal(whole)).add(BigDecimal.valueOf(rest % 60)));
  }

  /** The inverse of {@link #of}. The hour may be 24. */
  BigDecimal seconds() {
    BigInteger cycles = year.subtract(year.mod(CYCLE_YEARS)).divide(CYCLE_YEARS);
    long rest = dateInCycle().toEpochDay() * 86_400 + hour * 3600L + minute * 60L;
    return new BigDecimal(cycles.multiply(CYCLE_SECONDS).add(BigInteger.valueOf(rest))).add(second);
  }

  /** The same day in one of the years 0 to 399, which has the same weekday. */
  LocalDate dateInCycle() {
    return LocalDate.of(year.mod(CYCLE_YEARS).intValue(), month, day);
  }

  static int lengthOfMonth(BigInteger year, int month) {
    return YearMonth.of(year.mod(CYCLE_YEARS).intValue(), month).lengthOfMonth();
  }

  /** A day that the new month lacks becomes its last. */
  CivilTime plusMonths(BigInteger months) {
    BigInteger total = year.multiply(MONTHS).add(months).add(BigInteger.valueOf(month - 1L));
    BigInteger newYear = total.subtract(total.mod(MONTHS)).divide(MONTHS);
    int newMonth = total.mod(MONTHS).intValue() + 1;
    return new CivilTime(
        newYear, newMonth, Math.min(day, lengthOfMonth(newYear, newMonth)), hour, minute, second);
  }
}
