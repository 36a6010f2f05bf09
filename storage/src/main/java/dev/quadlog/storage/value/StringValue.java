package dev.quadlog.storage.value;

import dev.quadlog.storage.term.XsdType;
import java.util.Set;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.NodeFactory;

/**
 * An {@code xsd:string}, or a string with a language.
 *
 * @param tag empty, or the language followed by {@code --} and the base direction if there is one
 */
public record StringValue(String text, String tag) implements Value {
  private static final Set<String> SUBTYPES =
      Set.of("normalizedString", "token", "language", "Name", "NCName", "NMTOKEN");

  public static StringValue of(String text) {
    return new StringValue(text, "");
  }

  /** Whether a datatype is derived from {@code xsd:string}. Functions on strings accept these. */
  public static boolean isSubtype(String datatype) {
    return datatype.startsWith(XsdType.NAMESPACE)
        && SUBTYPES.contains(datatype.substring(XsdType.NAMESPACE.length()));
  }

  /** A value as the argument of a function on strings. */
  public static StringValue argument(Value value) {
    return value instanceof Opaque other
            && other.term().isLiteral()
            && isSubtype(other.term().getLiteralDatatypeURI())
        ? of(other.term().getLiteralLexicalForm())
        : value.as(StringValue.class);
  }

  /** The text of such an argument, which must have no language. */
  public static String simple(Value value) {
    StringValue string = argument(value);
    ValueError.require(string.tag.isEmpty());
    return string.text;
  }

  /** Another text in the same language. */
  public StringValue with(String other) {
    return new StringValue(other, tag);
  }

  /** Differs from {@link String#compareTo}, which puts surrogates below U+E000. */
  public static int compareCodePoints(String left, String right) {
    int length = Math.min(left.length(), right.length());
    for (int i = 0; i < length; i++) {
      if (left.charAt(i) != right.charAt(i)) {
        return Integer.compare(left.codePointAt(i), right.codePointAt(i));
      }
    }
    return Integer.compare(left.length(), right.length());
  }

  @Override
  public Node toNode() {
    return tag.isEmpty()
        ? NodeFactory.createLiteralString(text)
        : NodeFactory.createLiteralLang(text, tag);
  }

  @Override
  public String canonical() {
    return text;
  }
}
