package dev.quadlog.storage.value;

import dev.quadlog.storage.term.XsdType;
import java.math.BigDecimal;
import java.math.BigInteger;

/** The casts among the datatypes, after the table in section 19 of Functions and Operators. */
public final class Casts {
  private Casts() {}

  /** A literal with a language or with an unknown datatype is cast by its lexical form. */
  public static Value cast(Value value, XsdType target) {
    if (target == XsdType.STRING) {
      return StringValue.of(value.canonical());
    }
    if (value instanceof StringValue || value instanceof Opaque) {
      ValueError.require(
          !(value instanceof Opaque other)
              || (other.term().isLiteral()
                  && XsdType.of(other.term().getLiteralDatatypeURI()) == null));
      Value parsed = Value.parse(target, value.canonical());
      if (parsed == null) {
        throw new ValueError();
      }
      return parsed;
    }
    if (target.isMoment()) {
      return moment(value.as(Moment.class), target);
    } else if (target.isDuration()) {
      DurationValue duration = value.as(DurationValue.class);
      return new DurationValue(
          target,
          target == XsdType.DAY_TIME_DURATION ? BigInteger.ZERO : duration.months(),
          target == XsdType.YEAR_MONTH_DURATION ? BigDecimal.ZERO : duration.seconds());
    }
    Numeric number =
        value instanceof BooleanValue truth
            ? ExactNumber.integer(truth.value() ? 1 : 0)
            : value.as(Numeric.class);
    return switch (target) {
      case BOOLEAN -> new BooleanValue(BooleanValue.effective(number));
      case DOUBLE, FLOAT -> new FloatingNumber(number.promoted(target), target);
      case DECIMAL -> ExactNumber.decimal(number.toDecimal());
      default -> integer(number, target);
    };
  }

  private static ExactNumber integer(Numeric number, XsdType target) {
    ValueError.require(number instanceof ExactNumber || Double.isFinite(number.toDouble()));
    BigInteger whole =
        (number instanceof ExactNumber exact ? exact.value() : new BigDecimal(number.toDouble()))
            .toBigInteger();
    ValueError.require(target.allows(whole));
    return new ExactNumber(new BigDecimal(whole), target);
  }

  private static Moment moment(Moment moment, XsdType target) {
    ValueError.require(
        moment.type() == target
            || moment.type() == XsdType.DATE_TIME
            || (moment.type() == XsdType.DATE && target != XsdType.TIME));
    return Moment.of(target, moment.local(), moment.zone());
  }
}
