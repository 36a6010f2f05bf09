package dev.quadlog.storage.term;

import java.math.BigInteger;
import java.util.HashMap;
import java.util.Map;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.NodeFactory;
import org.jspecify.annotations.Nullable;

/** The datatypes whose values Quadlog knows. */
public enum XsdType {
  STRING("string"),
  BOOLEAN("boolean"),
  DOUBLE("double"),
  FLOAT("float"),
  DECIMAL("decimal"),
  INTEGER("integer"),
  // The order of the subtypes of xsd:integer is part of the stored format.
  LONG("long", -0x8000_0000_0000_0000L, 0x7FFF_FFFF_FFFF_FFFFL),
  INT("int", Integer.MIN_VALUE, Integer.MAX_VALUE),
  SHORT("short", Short.MIN_VALUE, Short.MAX_VALUE),
  BYTE("byte", Byte.MIN_VALUE, Byte.MAX_VALUE),
  NON_NEGATIVE_INTEGER("nonNegativeInteger", 0, Long.MAX_VALUE),
  POSITIVE_INTEGER("positiveInteger", 1, Long.MAX_VALUE),
  NON_POSITIVE_INTEGER("nonPositiveInteger", Long.MIN_VALUE, 0),
  NEGATIVE_INTEGER("negativeInteger", Long.MIN_VALUE, -1),
  UNSIGNED_LONG("unsignedLong", 0, Long.MAX_VALUE),
  UNSIGNED_INT("unsignedInt", 0, 0xFFFF_FFFFL),
  UNSIGNED_SHORT("unsignedShort", 0, 0xFFFF),
  UNSIGNED_BYTE("unsignedByte", 0, 0xFF),
  DATE_TIME("dateTime"),
  DATE_TIME_STAMP("dateTimeStamp"),
  // The order of the next four is part of the stored format.
  DATE("date"),
  G_YEAR_MONTH("gYearMonth"),
  G_YEAR("gYear"),
  TIME("time"),
  G_MONTH_DAY("gMonthDay"),
  G_MONTH("gMonth"),
  G_DAY("gDay"),
  DURATION("duration"),
  YEAR_MONTH_DURATION("yearMonthDuration"),
  DAY_TIME_DURATION("dayTimeDuration");

  public static final String NAMESPACE = "http://www.w3.org/2001/XMLSchema#";

  private static final XsdType[] ALL = values();
  private static final Map<String, XsdType> BY_IRI = new HashMap<>();

  static {
    for (XsdType type : ALL) {
      BY_IRI.put(type.iri, type);
    }
  }

  private final String iri;
  private final long least;
  private final long greatest;

  XsdType(String name) {
    this(name, Long.MIN_VALUE, Long.MAX_VALUE);
  }

  XsdType(String name, long least, long greatest) {
    iri = NAMESPACE + name;
    this.least = least;
    this.greatest = greatest;
  }

  /** The type with an IRI, or null if it is none of these. */
  public static @Nullable XsdType of(String iri) {
    return BY_IRI.get(iri);
  }

  public String iri() {
    return iri;
  }

  public Node literal(String text) {
    return NodeFactory.createLiteralDT(text, NodeFactory.getType(iri));
  }

  /** Whether it is {@code xsd:integer} or one of its subtypes. */
  public boolean isInteger() {
    return isBetween(INTEGER, UNSIGNED_BYTE);
  }

  public boolean isNumber() {
    return isBetween(DOUBLE, UNSIGNED_BYTE);
  }

  /** Whether its values are dates, times or parts of a date. */
  public boolean isMoment() {
    return isBetween(DATE_TIME, G_DAY);
  }

  public boolean isDuration() {
    return isBetween(DURATION, DAY_TIME_DURATION);
  }

  /** Whether an integer is a value of this integer type. */
  public boolean allows(long integer) {
    return integer >= least && integer <= greatest;
  }

  /** Likewise for an integer of any size. */
  public boolean allows(BigInteger integer) {
    if (integer.bitLength() < Long.SIZE) {
      return allows(integer.longValue());
    }
    return allows(integer.signum() < 0 ? Long.MIN_VALUE : Long.MAX_VALUE)
        && this != LONG
        && (this != UNSIGNED_LONG || integer.bitLength() == Long.SIZE);
  }

  private boolean isBetween(XsdType first, XsdType last) {
    return compareTo(first) >= 0 && compareTo(last) <= 0;
  }

  /** How many places after {@code first} it is declared. An id holds this number. */
  @SuppressWarnings("EnumOrdinal") // The order of the constants is part of the format.
  int numberFrom(XsdType first) {
    return ordinal() - first.ordinal();
  }

  /** The type that is declared so many places after this one. */
  XsdType plus(int number) {
    return ALL[numberFrom(STRING) + number];
  }
}
