package dev.quadlog.datalog.function;

import static dev.quadlog.datalog.function.FunctionEntry.function;

import dev.quadlog.datalog.table.Terms;
import dev.quadlog.storage.term.TermIds;
import dev.quadlog.storage.term.TermKind;
import it.unimi.dsi.fastutil.HashCommon;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.util.Locale;
import java.util.function.LongUnaryOperator;
import java.util.function.ToLongFunction;
import javax.xml.datatype.DatatypeConstants;
import javax.xml.datatype.Duration;
import javax.xml.datatype.XMLGregorianCalendar;
import org.apache.jena.cdt.CompositeDatatypeBase;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.Triple;
import org.apache.jena.sparql.expr.NodeValue;
import org.jspecify.annotations.Nullable;

/**
 * The functions that hash values for a join. A key is an integer that lives in its id, so nothing
 * is interned. No program can write these functions.
 *
 * <p>If {@code a == b} is true, then exactly one of these holds, whatever hashes collide:
 *
 * <pre>
 * key.value(a)   = key.value(b)
 * key.rounded(a) = key.float(b)
 * key.float(a)   = key.rounded(b)
 * </pre>
 *
 * <p>The last two are needed because equality is not transitive: a decimal is rounded to a float
 * before it is compared with one. Rounding every number would make large integers collide.
 */
public final class ValueKeys {
  /** The key of any value. That of a number is made from the nearest double. */
  public static final String VALUE = "key.value";

  /** The key of the nearest float, for an integer or decimal that is no float; else an error. */
  public static final String ROUNDED = "key.rounded";

  /** The key of an {@code xsd:float}, and an error for any other value. */
  public static final String FLOAT = "key.float";

  /** Joins the number of a case and any id into a key that no other case has. */
  public static final String IN_CASE = "key.case";

  /** Cases are numbered below this. */
  public static final int MAX_CASES = 128;

  /** An integer of this many bits fits in an id. */
  private static final int KEY_BITS = 56;

  private static final long FNV_PRIME = 0x100000001b3L;

  /** XML Schema compares durations by adding them to four dates, of which this is the first. */
  private static final LocalDate START_OF_DURATIONS = LocalDate.of(1696, 9, 1);

  private static final int MONTHS_IN_400_YEARS = 4800;
  private static final int DAYS_IN_400_YEARS = 146_097;

  private ValueKeys() {}

  static @Nullable FunctionEntry find(String name) {
    return switch (name) {
      case VALUE -> function(1, site -> compile(site, n -> key((double) n), ValueKeys::value));
      case ROUNDED -> function(1, site -> compile(site, ValueKeys::rounded, ValueKeys::rounded));
      case FLOAT -> function(1, site -> compile(site, n -> TermIds.NONE, ValueKeys::ofFloat));
      case IN_CASE -> function(2, site -> site.ofIds(ids -> inCase(ids[0], ids[1])));
      default -> null;
    };
  }

  private static long value(NodeValue value) {
    return value.isNumber() ? key(value.getDouble()) : key(hash(value), false);
  }

  private static long rounded(long integer) {
    return isFloat((double) integer) ? TermIds.NONE : key((float) integer);
  }

  private static long rounded(NodeValue value) {
    return value.isDecimal() && !isFloat(value.getDouble()) ? key(value.getFloat()) : TermIds.NONE;
  }

  /** Jena calls each integer and decimal a float too. */
  private static long ofFloat(NodeValue value) {
    return value.isFloat() && !value.isDecimal() ? key(value.getFloat()) : TermIds.NONE;
  }

  /** It keeps the low bits of the id, among them the one that tells floats apart. */
  static long inCase(long number, long id) {
    long bits = id * MAX_CASES + TermIds.integerValue(number);
    return TermIds.ofInteger(bits & ((1L << KEY_BITS) - 1));
  }

  /** An integer that lives in its id gets its key without being decoded. */
  private static Evaluator compile(
      CallSite site, LongUnaryOperator ofInteger, ToLongFunction<NodeValue> ofValue) {
    Evaluator operand = site.argument(0);
    Terms terms = site.terms();
    if (!operand.hasCheapId()) {
      return site.ofId(
          (batch, row) -> {
            NodeValue value = operand.value(batch, row);
            return value == null ? TermIds.NONE : ofValue.applyAsLong(value);
          });
    }
    return site.ofId(
        (batch, row) -> {
          long id = operand.id(batch, row);
          if (!Terms.isTerm(id)) {
            return TermIds.NONE;
          }
          return TermKind.of(id) == TermKind.INTEGER
              ? ofInteger.applyAsLong(TermIds.integerValue(id))
              : ofValue.applyAsLong(terms.value(id));
        });
  }

  private static boolean isFloat(double number) {
    return (float) number == number;
  }

  /** Adding zero gives the two zeros the same bits. */
  private static long key(double number) {
    return key(Double.doubleToLongBits(number + 0.0), isFloat(number));
  }

  /** The last bit keeps a float from colliding with a number that has a rounded key. */
  private static long key(long hash, boolean isFloat) {
    long bits = HashCommon.murmurHash3(hash) >>> (Long.SIZE - KEY_BITS);
    return TermIds.ofInteger(isFloat ? bits | 1 : bits & ~1L);
  }

  /** A number inside a triple term has no second key, so all such numbers get the same hash. */
  private static long hash(NodeValue value) {
    if (value.isString()) {
      return hash(value.getString());
    }
    if (value.isNumber() || value.isSortKey()) {
      return 0;
    }
    if (value.isBoolean()) {
      return value.getBoolean() ? 1 : 2;
    }
    if (value.hasDateTime()) {
      return hash(value.getDateTime());
    }
    return value.isDuration() ? hash(value.getDuration()) : hash(value.asNode());
  }

  private static long hash(Node term) {
    if (term.isTripleTerm()) {
      Triple parts = term.getTriple();
      return combine(
          hash(NodeValue.makeNode(parts.getSubject())),
          hash(NodeValue.makeNode(parts.getPredicate())),
          hash(NodeValue.makeNode(parts.getObject())));
    }
    if (!term.isLiteral()) {
      return ~hash(term.isURI() ? term.getURI() : term.getBlankNodeLabel());
    }
    // Jena compares its composite lists and maps by the values of their members.
    boolean composite = term.getLiteralDatatype() instanceof CompositeDatatypeBase;
    return combine(
        term.getLiteralDatatypeURI().hashCode(),
        term.getLiteralLanguage().toLowerCase(Locale.ROOT).hashCode(),
        composite ? 0 : hash(term.getLiteralLexicalForm()));
  }

  /** The calendar is a copy, which may be changed. */
  private static long hash(XMLGregorianCalendar given) {
    if (given.getHour() == 24) {
      given.setHour(0);
      if (given.getDay() != DatatypeConstants.FIELD_UNDEFINED) {
        given.add(NodeValue.xmlDatatypeFactory.newDurationDayTime(true, 1, 0, 0, 0));
      }
    }
    int zone = given.getTimezone();
    XMLGregorianCalendar time =
        zone == 0 || zone == DatatypeConstants.FIELD_UNDEFINED ? given : given.normalize();
    BigDecimal fraction = time.getFractionalSecond();
    return combine(
        time.getYear(),
        time.getMonth(),
        time.getDay(),
        time.getHour(),
        time.getMinute(),
        time.getSecond(),
        Double.doubleToLongBits(fraction == null ? 0 : fraction.doubleValue()));
  }

  /** The whole seconds that a duration lasts from {@link #START_OF_DURATIONS}. */
  private static long hash(Duration duration) {
    long months = duration.getSign() * (12L * duration.getYears() + duration.getMonths());
    long days =
        months / MONTHS_IN_400_YEARS * DAYS_IN_400_YEARS
            + START_OF_DURATIONS.plusMonths(months % MONTHS_IN_400_YEARS).toEpochDay();
    long minutes = (24L * duration.getDays() + duration.getHours()) * 60 + duration.getMinutes();
    return days * 24 * 60 * 60 + duration.getSign() * (minutes * 60 + duration.getSeconds());
  }

  /** FNV-1a, since the 32 bits of {@link String#hashCode} collide for many short codes. */
  private static long hash(String text) {
    long hash = text.length();
    for (int i = 0; i < text.length(); i++) {
      hash = (hash ^ text.charAt(i)) * FNV_PRIME;
    }
    return hash;
  }

  private static long combine(long... parts) {
    long hash = 0;
    for (long part : parts) {
      hash = HashCommon.murmurHash3(hash) + part;
    }
    return hash;
  }
}
