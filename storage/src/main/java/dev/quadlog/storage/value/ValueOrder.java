package dev.quadlog.storage.value;

import dev.quadlog.storage.term.XsdType;
import java.math.BigDecimal;
import org.apache.jena.graph.Triple;

/**
 * The one definition of how values compare. {@link #compare} serves {@code <} and its kin, {@link
 * #areEqual} serves {@code =}, and {@link #compareForSort} extends both to the total order of ORDER
 * BY, MIN and MAX.
 */
public final class ValueOrder {
  /** The result for NaN, which is neither less than, equal to nor greater than a number. */
  public static final int UNORDERED = 2;

  /** The result for values that have no order, whose comparison is an error. */
  public static final int INCOMPARABLE = 3;

  /** Where the standard leaves the order of literals open, it is that of these. */
  private enum Family {
    NEGATIVE_INFINITY,
    NUMBER,
    POSITIVE_INFINITY,
    NOT_A_NUMBER,
    BOOLEAN,
    MOMENT,
    STRING,
    DURATION,
    OTHER
  }

  private ValueOrder() {}

  /**
   * Returns -1, 0, 1, {@link #UNORDERED} or {@link #INCOMPARABLE}. Beyond XPath, strings of one
   * language have an order, and so have the parts of dates, and two values of {@code xsd:duration}
   * unless one has more months and the other more seconds.
   */
  public static int compare(Value left, Value right) {
    if (left instanceof Numeric one && right instanceof Numeric other) {
      XsdType type = Numeric.commonType(one, other);
      return type == XsdType.DOUBLE || type == XsdType.FLOAT
          ? compare(one.promoted(type), other.promoted(type))
          : one.toDecimal().compareTo(other.toDecimal());
    } else if (left instanceof StringValue one && right instanceof StringValue other) {
      return one.tag().equals(other.tag())
          ? Integer.signum(StringValue.compareCodePoints(one.text(), other.text()))
          : INCOMPARABLE;
    } else if (left instanceof Moment one && right instanceof Moment other) {
      return one.type() == other.type() ? one.instant().compareTo(other.instant()) : INCOMPARABLE;
    } else if (left instanceof DurationValue one && right instanceof DurationValue other) {
      int months = one.months().compareTo(other.months());
      int seconds = one.seconds().compareTo(other.seconds());
      return one.mixesWith(other) && months * seconds >= 0
          ? Integer.signum(months + seconds)
          : INCOMPARABLE;
    }
    return left instanceof BooleanValue one && right instanceof BooleanValue other
        ? Boolean.compare(one.value(), other.value())
        : INCOMPARABLE;
  }

  /** As IEEE 754 has it: the two zeros are equal, and NaN is unordered. */
  public static int compare(double left, double right) {
    return left < right ? -1 : left > right ? 1 : left == right ? 0 : UNORDERED;
  }

  /**
   * Values of different known types are unequal. A literal of an unknown type might equal any other
   * literal without a language, so that comparison is an error unless the terms are the same.
   */
  public static boolean areEqual(Value left, Value right) {
    if (left instanceof Opaque one && right instanceof Opaque other) {
      if (one.term().isTripleTerm() && other.term().isTripleTerm()) {
        Triple first = one.term().getTriple();
        Triple second = other.term().getTriple();
        return first.getSubject().equals(second.getSubject())
            && first.getPredicate().equals(second.getPredicate())
            && areEqual(Value.of(first.getObject()), Value.of(second.getObject()));
      } else if (one.equals(other)) {
        return true;
      }
    }
    if (left instanceof Opaque || right instanceof Opaque) {
      ValueError.require(equalsOnlyItself(left) || equalsOnlyItself(right));
      return false;
    }
    if (left instanceof DurationValue one && right instanceof DurationValue other) {
      return one.months().equals(other.months()) && one.seconds().compareTo(other.seconds()) == 0;
    }
    return compare(left, right) == 0;
  }

  private static boolean equalsOnlyItself(Value value) {
    return value instanceof Opaque other
        ? !other.term().isLiteral()
        : value instanceof StringValue string && !string.tag().isEmpty();
  }

  /** A total order of the values of literals, which never contradicts {@link #compare}. */
  public static int compareForSort(Value left, Value right) {
    Family family = family(left);
    if (family != family(right)) {
      return family.compareTo(family(right));
    }
    if (left instanceof Numeric one && right instanceof Numeric other) {
      if (family != Family.NUMBER) {
        return 0;
      }
      // Promotion would not be transitive.
      return one.getClass() == other.getClass()
          ? compare(one, other)
          : forSort(one).compareTo(forSort(other));
    } else if (left instanceof Moment one && right instanceof Moment other) {
      int order = one.instant().compareTo(other.instant());
      return order != 0 ? order : one.type().compareTo(other.type());
    } else if (left instanceof DurationValue one && right instanceof DurationValue other) {
      int order = one.averageSeconds().compareTo(other.averageSeconds());
      return order != 0 ? order : one.months().compareTo(other.months());
    } else if (family == Family.BOOLEAN) {
      return compare(left, right);
    }
    int order = StringValue.compareCodePoints(left.canonical(), right.canonical());
    return order != 0 ? order : qualifier(left).compareTo(qualifier(right));
  }

  private static BigDecimal forSort(Numeric number) {
    return number instanceof FloatingNumber floating
        ? FloatingNumber.ofDouble(floating.value()).toDecimal()
        : number.toDecimal();
  }

  private static String qualifier(Value value) {
    return value instanceof StringValue string
        ? string.tag()
        : value.toNode().getLiteralDatatypeURI();
  }

  private static Family family(Value value) {
    if (value instanceof FloatingNumber number && !Double.isFinite(number.value())) {
      Family infinite = number.value() < 0 ? Family.NEGATIVE_INFINITY : Family.POSITIVE_INFINITY;
      return Double.isNaN(number.value()) ? Family.NOT_A_NUMBER : infinite;
    } else if (value instanceof Numeric) {
      return Family.NUMBER;
    } else if (value instanceof Moment) {
      return Family.MOMENT;
    } else if (value instanceof StringValue) {
      return Family.STRING;
    } else if (value instanceof DurationValue) {
      return Family.DURATION;
    }
    return value instanceof BooleanValue ? Family.BOOLEAN : Family.OTHER;
  }
}
