package dev.quadlog.datalog.function;

import dev.quadlog.storage.term.XsdType;
import dev.quadlog.storage.value.DurationValue;
import dev.quadlog.storage.value.ExactNumber;
import dev.quadlog.storage.value.FloatingNumber;
import dev.quadlog.storage.value.Numeric;
import dev.quadlog.storage.value.Value;
import dev.quadlog.storage.value.ValueError;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.Set;

/**
 * A sum of numbers of any type, or of durations, that does not depend on their order. Floats and
 * doubles are added without rounding, and the total is rounded once.
 */
final class ExactSum {
  /** Greater doubles could overflow the partial sums. */
  private static final double LARGE = 0x1p900;

  /** The type of the total of the numbers. */
  private XsdType type = XsdType.INTEGER;

  private BigDecimal decimals = BigDecimal.ZERO;

  /**
   * Doubles whose bits do not overlap, ascending. Their exact sum is that of the small terms
   * (Shewchuk).
   */
  private double[] partials = {};

  private int count;

  /** Of the other finite floats and doubles. */
  private BigDecimal binaries = BigDecimal.ZERO;

  /** Of the infinities and NaNs. */
  private double others;

  /** The months and the seconds of the durations, and their type if there are any. */
  private BigInteger months = BigInteger.ZERO;

  private BigDecimal seconds = BigDecimal.ZERO;
  private final Set<XsdType> durationTypes = EnumSet.noneOf(XsdType.class);
  private boolean hasNumbers;

  /** Adds a value so many times, and says whether it is one that can be added. */
  boolean add(Value value, long times) {
    if (value instanceof FloatingNumber number) {
      add(number.value(), number.type(), times);
    } else if (value instanceof ExactNumber number) {
      widen(number.type());
      decimals = decimals.add(number.value().multiply(BigDecimal.valueOf(times)));
    } else if (value instanceof DurationValue duration) {
      durationTypes.add(duration.type());
      months = months.add(duration.months().multiply(BigInteger.valueOf(times)));
      seconds = seconds.add(duration.seconds().multiply(BigDecimal.valueOf(times)));
    }
    return value instanceof Numeric || value instanceof DurationValue;
  }

  void add(double number, XsdType numberType, long times) {
    widen(numberType);
    if (!Double.isFinite(number)) {
      others += number;
    } else if (Math.abs(number) < LARGE) {
      // Doubling is exact, so each bit of the count adds one term.
      for (long rest = times; rest != 0; rest &= rest - 1) {
        addPartial(Math.scalb(number, Long.numberOfTrailingZeros(rest)));
      }
    } else {
      binaries = binaries.add(new BigDecimal(number).multiply(BigDecimal.valueOf(times)));
    }
  }

  void add(ExactSum other) {
    if (other.hasNumbers) {
      widen(other.type);
    }
    decimals = decimals.add(other.decimals);
    Arrays.stream(other.partials, 0, other.count).forEach(this::addPartial);
    binaries = binaries.add(other.binaries);
    others += other.others;
    durationTypes.addAll(other.durationTypes);
    months = months.add(other.months);
    seconds = seconds.add(other.seconds);
  }

  private void widen(XsdType other) {
    hasNumbers = true;
    type = other.compareTo(type) < 0 ? other : type;
  }

  private void addPartial(double term) {
    double sum = term;
    int kept = 0;
    for (int i = 0; i < count; i++) {
      double rounded = sum + partials[i];
      double taken = rounded - sum;
      double error = (sum - (rounded - taken)) + (partials[i] - taken);
      if (error != 0) {
        partials[kept++] = error;
      }
      sum = rounded;
    }
    partials = kept < partials.length ? partials : Arrays.copyOf(partials, kept + 2);
    partials[kept] = sum;
    count = kept + 1;
  }

  /** The total, in the type that addition gives. It is an error where addition would be one. */
  Value total() {
    if (!durationTypes.isEmpty()) {
      boolean general = durationTypes.contains(XsdType.DURATION);
      ValueError.require(!hasNumbers && (general || durationTypes.size() == 1));
      return new DurationValue(durationTypes.iterator().next(), months, seconds);
    } else if (type != XsdType.DOUBLE && type != XsdType.FLOAT) {
      return new ExactNumber(decimals, type);
    }
    double promoted = ExactNumber.decimal(decimals).promoted(type);
    if (!Double.isFinite(promoted + others)) {
      return new FloatingNumber(promoted + others, type);
    }
    BigDecimal total = binaries.add(new BigDecimal(promoted));
    for (int i = 0; i < count; i++) {
      total = total.add(new BigDecimal(partials[i]));
    }
    return new FloatingNumber(ExactNumber.decimal(total).promoted(type), type);
  }
}
