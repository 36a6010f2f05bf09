package dev.quadlog.cli.format;

import java.util.function.BinaryOperator;
import java.util.function.Predicate;
import org.apache.jena.datatypes.xsd.XSDDatatype;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.TextDirection;
import org.apache.jena.graph.Triple;
import org.apache.jena.riot.out.NodeFmtLib;
import org.apache.jena.riot.system.PrefixMap;
import org.apache.jena.sparql.core.Quad;
import org.jspecify.annotations.Nullable;

/**
 * Terms as N-Triples writes them, with every control character escaped. Jena's formatter leaves
 * those in, and goes through its writer one character at a time.
 */
public final class TermSyntax {
  private TermSyntax() {}

  public static String full(Node term) {
    if (term.isURI()) {
      return "<" + escape(term.getURI(), true) + ">";
    }
    if (term.isBlank()) {
      return "_:" + term.getBlankNodeLabel();
    }
    if (term.isTripleTerm()) {
      return "<<( " + terms(term.getTriple()) + " )>>";
    }
    String quoted = quote(term.getLiteralLexicalForm());
    if (!term.getLiteralLanguage().isEmpty()) {
      TextDirection direction = term.getLiteralBaseDirection();
      return quoted
          + "@"
          + term.getLiteralLanguage()
          + (direction == null ? "" : "--" + direction.direction());
    }
    return isTyped(term)
        ? quoted + "^^<" + escape(term.getLiteralDatatypeURI(), true) + ">"
        : quoted;
  }

  /** A string as both N-Triples and JSON write it. */
  static String quote(String text) {
    return "\"" + escape(text, false) + "\"";
  }

  /**
   * A literal's datatype, or its language and direction, each under the name that a format has for
   * it.
   */
  static String qualifiers(
      Node literal,
      String datatype,
      String language,
      String direction,
      BinaryOperator<String> pair) {
    if (literal.getLiteralLanguage().isEmpty()) {
      return isTyped(literal) ? pair.apply(datatype, literal.getLiteralDatatypeURI()) : "";
    }
    TextDirection given = literal.getLiteralBaseDirection();
    return pair.apply(language, literal.getLiteralLanguage())
        + (given == null ? "" : pair.apply(direction, given.direction()));
  }

  /** Whether RDF allows each term in its place, which rules do not ask. */
  public static boolean isRdf(Quad quad) {
    Predicate<Node> resource = term -> term.isURI() || term.isBlank();
    return resource.test(quad.getSubject())
        && quad.getPredicate().isURI()
        && (quad.getGraph() == null || resource.test(quad.getGraph()));
  }

  /** A line of N-Quads, or of N-Triples if there is no graph. */
  public static String statement(Triple triple, @Nullable Node graph) {
    return terms(triple) + (graph == null ? "" : " " + full(graph)) + " .\n";
  }

  private static String terms(Triple triple) {
    return full(triple.getSubject())
        + " "
        + full(triple.getPredicate())
        + " "
        + full(triple.getObject());
  }

  /** As Turtle may write it: numbers and booleans bare, IRIs by their prefixes. */
  public static String brief(Node term, PrefixMap prefixes) {
    if (term.isLiteral() && isTyped(term)) {
      String text = NodeFmtLib.str(term, prefixes);
      return text.chars().anyMatch(Character::isISOControl) ? full(term) : text;
    }
    String name = term.isURI() && !prefixes.isEmpty() ? prefixes.abbreviate(term.getURI()) : null;
    return name != null && name.matches("[\\w-]*:[\\p{L}\\p{N}_-]*") ? name : full(term);
  }

  private static boolean isTyped(Node literal) {
    return literal.getLiteralLanguage().isEmpty()
        && !XSDDatatype.XSDstring.equals(literal.getLiteralDatatype());
  }

  private static String escape(String text, boolean iri) {
    int plain = 0;
    while (plain < text.length() && !needsEscape(text.charAt(plain), iri)) {
      plain++;
    }
    if (plain == text.length()) {
      return text;
    }
    StringBuilder escaped = new StringBuilder().append(text, 0, plain);
    for (int i = plain; i < text.length(); i++) {
      char c = text.charAt(i);
      int known = iri ? -1 : "\"\\\n\r\t".indexOf(c);
      if (known >= 0) {
        escaped.append('\\').append("\"\\nrt".charAt(known));
      } else if (needsEscape(c, iri)) {
        escaped.append("\\u%04X".formatted((int) c));
      } else {
        escaped.append(c);
      }
    }
    return escaped.toString();
  }

  private static boolean needsEscape(char c, boolean iri) {
    return switch (c) {
      case '"', '\\' -> true;
      case ' ', '<', '>', '{', '}', '|', '^', '`' -> iri;
      default -> Character.isISOControl(c);
    };
  }
}
