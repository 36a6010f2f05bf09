package dev.quadlog.datalog.function;

import dev.quadlog.storage.term.InlineMoments;
import dev.quadlog.storage.term.TermKind;
import dev.quadlog.storage.term.XsdType;
import dev.quadlog.storage.value.DurationValue;
import dev.quadlog.storage.value.Moment;
import java.math.BigDecimal;

/** Arithmetic on dates and times that live in their ids. Each is a {@link StrictCode.Kernel}. */
final class MomentKernels {
  /** Longer durations lead to no year that fits an id. */
  private static final int MAX_DIGITS = 13;

  private MomentKernels() {}

  /**
   * Adds a duration without months or, with a sign of -1, subtracts one or another value of the
   * type.
   */
  static boolean add(Results[] arguments, int row, Results out, int sign) {
    long id = arguments[0].ids[row];
    long other = arguments[1].ids[row];
    if (!InlineMoments.isMoment(id) || !Moment.isComputable(InlineMoments.type(id))) {
      return false;
    } else if (InlineMoments.isMoment(other)) {
      boolean difference = sign < 0 && InlineMoments.type(id) == InlineMoments.type(other);
      if (difference) {
        out.set(
            row,
            DurationValue.ofSeconds(
                BigDecimal.valueOf(InlineMoments.instant(id) - InlineMoments.instant(other), 3)));
      }
      return difference;
    }
    return arguments[1].value(row) instanceof DurationValue duration
        && duration.type() != XsdType.YEAR_MONTH_DURATION
        && duration.months().signum() == 0
        && duration.seconds().precision() <= MAX_DIGITS
        && duration.seconds().scale() >= 0
        && duration.seconds().scale() <= 3
        && out.set(
            row,
            InlineMoments.inZoneOf(
                id,
                InlineMoments.type(id),
                InlineMoments.localMillis(id)
                    + sign * duration.seconds().movePointRight(3).longValue()));
  }

  /** Casts a dateTime to a type that has some of its fields. */
  static boolean cast(long id, XsdType type, int row, Results out) {
    return TermKind.DATE_TIME.has(id)
        && out.set(row, InlineMoments.inZoneOf(id, type, InlineMoments.localMillis(id)));
  }
}
