package dev.quadlog.storage.value;

import dev.quadlog.storage.term.XsdType;
import java.math.BigDecimal;

/** A number of any type. */
public sealed interface Numeric extends Value permits ExactNumber, FloatingNumber {
  XsdType type();

  /** The nearest double. */
  double toDouble();

  /** The nearest float. */
  float toFloat();

  /** The type to which an operator promotes two numbers: double, float, decimal or integer. */
  static XsdType commonType(Numeric one, Numeric other) {
    XsdType wider = one.type().compareTo(other.type()) < 0 ? one.type() : other.type();
    return wider.isInteger() ? XsdType.INTEGER : wider;
  }

  /** This number promoted to {@code xsd:float} or {@code xsd:double}. */
  default double promoted(XsdType type) {
    return type == XsdType.FLOAT ? toFloat() : toDouble();
  }

  /** This number as a decimal. A float or a double has the fewest digits that identify it. */
  BigDecimal toDecimal();
}
