package dev.quadlog.storage.term;

import dev.quadlog.common.QuadlogException;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.NodeFactory;

/** The ids that need no dictionary. */
public final class TermIds {
  /** The value of a variable that has none. */
  public static final long UNBOUND = 0;

  public static final long DEFAULT_GRAPH = 1;
  public static final long FALSE = TermKind.BOOLEAN.id(0);
  public static final long TRUE = TermKind.BOOLEAN.id(1);

  /** The first of the labelled nulls that mean "some value" within one fact, and have no text. */
  public static final long FIRST_ANONYMOUS = TermKind.LABELLED_NULL.id(1L << 57);

  /** The answer of a search that finds no id. */
  public static final long NONE = -1;

  /** Added to an integer, so that the order of the ids is that of the numbers. */
  private static final long BIAS = 1L << 58;

  private static final int MAX_DIGITS = 17;
  private static final long INTEGER_LIMIT = 100_000_000_000_000_000L;

  private TermIds() {}

  public static long ofBoolean(boolean value) {
    return value ? TRUE : FALSE;
  }

  /** The id of an integer, or {@link #NONE} if it has more than 17 digits. */
  public static long ofInteger(long value) {
    boolean fits = value > -INTEGER_LIMIT && value < INTEGER_LIMIT;
    return fits ? TermKind.INTEGER.id(value + BIAS) : NONE;
  }

  /** The id of an integer that is spelled canonically, or {@link #NONE}. */
  public static long ofCanonicalInteger(String text) {
    return isShortCanonicalInteger(text) ? ofInteger(Long.parseLong(text)) : NONE;
  }

  public static long integerValue(long id) {
    return TermKind.payload(id) - BIAS;
  }

  /** The id that holds the term itself, or {@link #NONE}. */
  public static long inline(Node term) {
    return term.isLiteral()
        ? inline(term.getLiteralDatatypeURI(), term.getLiteralLexicalForm())
        : NONE;
  }

  /**
   * The id that holds a literal, or {@link #NONE}. Only common spellings of valid literals have
   * one.
   */
  public static long inline(String datatype, String text) {
    XsdType type = XsdType.of(datatype);
    if (type == null) {
      return NONE;
    }
    return switch (type) {
      case INTEGER -> ofCanonicalInteger(text);
      case BOOLEAN -> text.equals("true") ? TRUE : text.equals("false") ? FALSE : NONE;
      default ->
          type.isNumber()
              ? InlineNumbers.parse(type, text)
              : type.isMoment() ? InlineMoments.parse(type, text) : NONE;
    };
  }

  /** Whether a number is an id that holds its literal. The number may be negative. */
  public static boolean isInline(long id) {
    return id >= TermKind.INTEGER.id(0) && !TermKind.TRIPLE.has(id);
  }

  /**
   * If two ids hold values of one primitive type, how many of their low bits only tell spellings
   * apart. The other bits then have the order of the values. Otherwise -1.
   */
  public static int sharedSpellingBits(long one, long other) {
    long differing = one ^ other;
    return switch (differing >>> TermKind.SHIFT == 0 ? TermKind.of(one) : TermKind.RESERVED) {
      case INTEGER, BOOLEAN -> 0;
      case DECIMAL, DOUBLE, FLOAT, INTEGER_SUBTYPE -> InlineNumbers.SPELLING_BITS;
      case DATE_TIME -> InlineMoments.SPELLING_BITS;
      case DATE_OR_TIME ->
          differing >>> InlineMoments.TYPE_SHIFT == 0 ? InlineMoments.SPELLING_BITS : -1;
      default -> -1;
    };
  }

  /** The datatype of a literal that its id holds. */
  public static XsdType datatype(long id) {
    return switch (TermKind.of(id)) {
      case INTEGER -> XsdType.INTEGER;
      case BOOLEAN -> XsdType.BOOLEAN;
      case DECIMAL -> XsdType.DECIMAL;
      case DOUBLE -> XsdType.DOUBLE;
      case FLOAT -> XsdType.FLOAT;
      case INTEGER_SUBTYPE -> InlineNumbers.subtype(id);
      case DATE_TIME, DATE_OR_TIME -> InlineMoments.type(id);
      default -> throw new IllegalArgumentException("the id " + id + " does not hold its term");
    };
  }

  /** The lexical form of a literal that its id holds. */
  public static String lexicalForm(long id) {
    return switch (TermKind.of(id)) {
      case INTEGER -> Long.toString(integerValue(id));
      case BOOLEAN -> Boolean.toString(id == TRUE);
      case DATE_TIME, DATE_OR_TIME -> InlineMoments.text(id);
      default -> InlineNumbers.text(id);
    };
  }

  /** Whether the dictionary has a text for an id. */
  public static boolean isInDictionary(long id) {
    TermKind kind = TermKind.of(id);
    return kind.hasText() || (kind == TermKind.LABELLED_NULL && id < FIRST_ANONYMOUS);
  }

  /** The id of a blank node that {@link #toNode} made. */
  public static long ofBlank(Node blank) {
    String label = blank.getBlankNodeLabel();
    if (!label.matches("[bn]\\d{1,17}")) {
      throw new QuadlogException(
          "<_:" + label + "> is neither an IRI nor a blank node of the store");
    }
    TermKind kind = label.startsWith("b") ? TermKind.BLANK : TermKind.LABELLED_NULL;
    return kind.id(Long.parseLong(label.substring(1)));
  }

  /** The term of an id whose kind has no text. */
  public static Node toNode(long id) {
    long payload = TermKind.payload(id);
    return switch (TermKind.of(id)) {
      case BLANK -> NodeFactory.createBlankNode("b" + payload);
      case LABELLED_NULL -> NodeFactory.createBlankNode("n" + payload);
      default -> datatype(id).literal(lexicalForm(id));
    };
  }

  private static boolean isShortCanonicalInteger(String text) {
    int start = text.startsWith("-") ? 1 : 0;
    int digits = text.length() - start;
    if (digits == 0 || digits > MAX_DIGITS || (text.charAt(start) == '0' && text.length() > 1)) {
      return false;
    }
    for (int i = start; i < text.length(); i++) {
      if (text.charAt(i) < '0' || text.charAt(i) > '9') {
        return false;
      }
    }
    return true;
  }
}
