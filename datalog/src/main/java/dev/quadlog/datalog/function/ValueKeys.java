package dev.quadlog.datalog.function;

import static dev.quadlog.datalog.function.FunctionEntry.function;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.quadlog.storage.term.InlineNumbers;
import dev.quadlog.storage.term.TermIds;
import dev.quadlog.storage.term.TermKind;
import dev.quadlog.storage.term.XsdType;
import dev.quadlog.storage.value.BooleanValue;
import dev.quadlog.storage.value.DurationValue;
import dev.quadlog.storage.value.ExactNumber;
import dev.quadlog.storage.value.Moment;
import dev.quadlog.storage.value.Numeric;
import dev.quadlog.storage.value.Opaque;
import dev.quadlog.storage.value.StringValue;
import dev.quadlog.storage.value.Value;
import dev.quadlog.storage.value.ValueError;
import it.unimi.dsi.fastutil.HashCommon;
import java.math.BigDecimal;
import java.util.Arrays;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.Triple;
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

  private ValueKeys() {}

  static @Nullable FunctionEntry find(String name) {
    return switch (name) {
      case VALUE -> function(1, new StrictCode(ValueKeys::value, a -> result(value(a[0]))));
      case ROUNDED -> function(1, new StrictCode(ValueKeys::rounded, a -> result(rounded(a[0]))));
      case FLOAT -> function(1, StrictCode.onRows(ValueKeys::ofFloat));
      case IN_CASE -> function(2, site -> site.ofIds(ids -> inCase(ids[0], ids[1])));
      default -> null;
    };
  }

  private static Value result(long key) {
    ValueError.require(key != TermIds.NONE);
    return Value.ofInline(key);
  }

  /** Numbers that live in their ids, and strings, get their keys without an object. */
  private static boolean value(Results[] arguments, int row, Results out) {
    if (arguments[0].isPrimitive(row)) {
      return out.set(row, key(arguments[0].toDouble(row)));
    }
    Text text = arguments[0].kind(row) == TermKind.TYPED ? null : arguments[0].string(row);
    return text != null
        && out.set(row, key(hash(text.bytes, text.start, text.end, text.tag), false));
  }

  private static long value(Value value) {
    return value instanceof Numeric number ? key(number.toDouble()) : key(hash(value), false);
  }

  private static boolean rounded(Results[] arguments, int row, Results out) {
    long id = arguments[0].ids[row];
    boolean needed = InlineNumbers.isExact(id) && !isFloat(InlineNumbers.toDouble(id));
    out.set(row, needed ? key(InlineNumbers.toFloat(id)) : Results.ERROR);
    return arguments[0].kind(row) != TermKind.TYPED;
  }

  private static long rounded(Value value) {
    return value instanceof ExactNumber number && !isFloat(number.toDouble())
        ? key(number.toFloat())
        : TermIds.NONE;
  }

  private static boolean ofFloat(Results[] arguments, int row, Results out) {
    TermKind kind = arguments[0].kind(row);
    return (kind == TermKind.FLOAT || kind == TermKind.TYPED)
        && arguments[0].value(row) instanceof Numeric number
        && number.type() == XsdType.FLOAT
        && out.set(row, key(number.toDouble()));
  }

  /** It keeps the low bits of the id, among them the one that tells floats apart. */
  static long inCase(long number, long id) {
    long bits = id * MAX_CASES + TermIds.integerValue(number);
    return TermIds.ofInteger(bits & ((1L << KEY_BITS) - 1));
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
  private static long hash(Value value) {
    if (value instanceof StringValue string) {
      return hash(string.text(), string.tag());
    } else if (value instanceof Moment moment) {
      return hash(moment.instant());
    } else if (value instanceof DurationValue duration) {
      return combine(duration.months().longValue(), hash(duration.seconds()));
    } else if (value instanceof Opaque other) {
      return hash(other.term());
    }
    return value instanceof BooleanValue truth && truth.value() ? 1 : 0;
  }

  private static long hash(BigDecimal seconds) {
    return seconds.movePointRight(9).longValue();
  }

  private static long hash(Node term) {
    if (term.isTripleTerm()) {
      Triple parts = term.getTriple();
      return combine(
          hash(parts.getSubject()), hash(parts.getPredicate()), hash(Value.of(parts.getObject())));
    }
    return term.isLiteral()
        ? hash(term.getLiteralLexicalForm(), term.getLiteralDatatypeURI())
        : ~hash(term.isURI() ? term.getURI() : term.getBlankNodeLabel(), "");
  }

  private static long hash(String text, String qualifier) {
    byte[] bytes = text.getBytes(UTF_8);
    return hash(bytes, 0, bytes.length, qualifier.getBytes(UTF_8));
  }

  /** FNV-1a, since the 32 bits of {@link String#hashCode} collide for many short codes. */
  private static long hash(byte[] text, int from, int to, byte[] qualifier) {
    long hash = Arrays.hashCode(qualifier);
    for (int i = from; i < to; i++) {
      hash = (hash ^ text[i]) * FNV_PRIME;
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
