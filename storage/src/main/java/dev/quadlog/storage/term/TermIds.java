package dev.quadlog.storage.term;

import dev.quadlog.common.QuadlogException;
import org.apache.jena.datatypes.xsd.XSDDatatype;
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

  /** The id that holds the term itself, or {@link #NONE}. Only canonical spellings have one. */
  public static long inline(Node term) {
    if (!term.isLiteral()) {
      return NONE;
    }
    String datatype = term.getLiteralDatatypeURI();
    String text = term.getLiteralLexicalForm();
    if (datatype.equals(XSDDatatype.XSDinteger.getURI())) {
      return ofCanonicalInteger(text);
    }
    if (datatype.equals(XSDDatatype.XSDboolean.getURI())) {
      return text.equals("true") ? TRUE : text.equals("false") ? FALSE : NONE;
    }
    return NONE;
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
      case INTEGER ->
          NodeFactory.createLiteralDT(Long.toString(integerValue(id)), XSDDatatype.XSDinteger);
      case BOOLEAN ->
          NodeFactory.createLiteralDT(Boolean.toString(id == TRUE), XSDDatatype.XSDboolean);
      default -> throw new IllegalArgumentException("the id " + id + " does not hold its term");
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
