package dev.quadlog.datalog.function;

import static dev.quadlog.datalog.function.FunctionEntry.function;
import static dev.quadlog.datalog.function.Functions.FN;
import static dev.quadlog.datalog.function.StrictCode.onRows;
import static dev.quadlog.datalog.function.StrictCode.onValues;
import static java.util.Objects.requireNonNull;

import dev.quadlog.storage.term.InlineMoments;
import dev.quadlog.storage.term.InlineNumbers;
import dev.quadlog.storage.term.TermIds;
import dev.quadlog.storage.term.XsdType;
import dev.quadlog.storage.value.DurationValue;
import dev.quadlog.storage.value.Moment;
import dev.quadlog.storage.value.MomentFormat;
import dev.quadlog.storage.value.StringValue;
import dev.quadlog.storage.value.Value;
import dev.quadlog.storage.value.ValueError;
import java.math.BigDecimal;
import org.apache.commons.lang3.StringUtils;
import org.jspecify.annotations.Nullable;

/**
 * The functions on dates, times and durations. A function that takes a field out of a value accepts
 * every type that has the field, whichever type its name speaks of.
 */
final class TimeFunctions {
  private static final DurationValue UTC = DurationValue.ofSeconds(BigDecimal.ZERO);

  private TimeFunctions() {}

  static @Nullable FunctionEntry find(String name) {
    return switch (name) {
      case "now" ->
          function(0, site -> onValues(a -> site.compiler().run().now()).compile(site))
              .with(Purity.CLOCK);
      case "year",
          FN + "year-from-dateTime",
          FN + "year-from-date",
          FN + "years-from-dateTime",
          FN + "years-from-date",
          FN + "years-from-duration" ->
          field(Moment.Field.YEAR).with(Inspects.YEAR);
      case "month",
          FN + "month-from-dateTime",
          FN + "month-from-date",
          FN + "months-from-dateTime",
          FN + "months-from-date",
          FN + "months-from-duration" ->
          field(Moment.Field.MONTH);
      case "day",
          FN + "day-from-dateTime",
          FN + "day-from-date",
          FN + "days-from-dateTime",
          FN + "days-from-date",
          FN + "days-from-duration" ->
          field(Moment.Field.DAY);
      case "hours",
          FN + "hours-from-dateTime",
          FN + "hours-from-time",
          FN + "hours-from-duration" ->
          field(Moment.Field.HOUR);
      case "minutes",
          FN + "minutes-from-dateTime",
          FN + "minutes-from-time",
          FN + "minutes-from-duration" ->
          field(Moment.Field.MINUTE);
      case "seconds",
          FN + "seconds-from-dateTime",
          FN + "seconds-from-time",
          FN + "seconds-from-duration" ->
          field(Moment.Field.SECOND);
      case "timezone",
          FN + "timezone-from-dateTime",
          FN + "timezone-from-date",
          FN + "timezone-from-time" ->
          function(1, onValues(a -> a[0].as(Moment.class).timezone()));
      case "tz" -> function(1, onRows((a, row, out) -> zoneAsWritten(a[0], row, out)));
      case FN + "implicit-timezone" -> function(0, onValues(a -> UTC));
      case FN + "dateTime" ->
          function(2, onValues(a -> a[0].as(Moment.class).at(a[1].as(Moment.class))));
      case FN + "adjust-dateTime-to-timezone",
          FN + "adjust-date-to-timezone",
          FN + "adjust-time-to-timezone" ->
          function(1, 2, onValues(TimeFunctions::adjust));
      case FN + "format-dateTime" -> format(XsdType.DATE_TIME);
      case FN + "format-date" -> format(XsdType.DATE);
      case FN + "format-time" -> format(XsdType.TIME);
      default -> null;
    };
  }

  private static FunctionEntry field(Moment.Field field) {
    return function(
            1,
            new StrictCode(
                (a, row, out) -> {
                  long id = a[0].ids[row];
                  return InlineMoments.isMoment(id)
                      && field.isIn(InlineMoments.type(id))
                      && out.set(row, get(id, field));
                },
                a ->
                    a[0] instanceof DurationValue duration
                        ? duration.get(field)
                        : a[0].as(Moment.class).get(field)))
        .with(NumericResult.NO_FLOAT);
  }

  private static long get(long id, Moment.Field field) {
    long millis = Math.floorMod(InlineMoments.localMillis(id), InlineMoments.MILLIS_PER_DAY);
    return switch (field) {
      case YEAR -> TermIds.ofInteger(InlineMoments.localDate(id).getYear());
      case MONTH -> TermIds.ofInteger(InlineMoments.localDate(id).getMonthValue());
      case DAY -> TermIds.ofInteger(InlineMoments.localDate(id).getDayOfMonth());
      case HOUR -> TermIds.ofInteger(millis / 3_600_000);
      case MINUTE -> TermIds.ofInteger(millis / 60_000 % 60);
      case SECOND -> InlineNumbers.ofDecimal(millis % 60_000, 3);
    };
  }

  private static boolean zoneAsWritten(Results argument, int row, Results out) {
    if (!(argument.value(row) instanceof Moment moment)) {
      return false;
    }
    String text = requireNonNull(argument.lexicalForm(row)).toString().strip();
    int length = moment.zone() == null ? 0 : text.endsWith("Z") ? 1 : "+00:00".length();
    out.set(row, StringValue.of(StringUtils.right(text, length)));
    return true;
  }

  /** SPARQL has no empty sequence, so an empty string asks for no zone. */
  private static Value adjust(Value[] arguments) {
    Moment moment = arguments[0].as(Moment.class);
    if (arguments.length == 1) {
      return moment.inZone(UTC);
    }
    return moment.inZone(
        arguments[1].equals(StringValue.of("")) ? null : arguments[1].as(DurationValue.class));
  }

  private static FunctionEntry format(XsdType type) {
    return function(
            2,
            onValues(
                a -> {
                  ValueError.require(a[0].as(Moment.class).type() == type);
                  return StringValue.of(
                      MomentFormat.format(a[0].as(Moment.class), StringValue.simple(a[1])));
                }))
        .with(NumericResult.NO_NUMBER);
  }
}
