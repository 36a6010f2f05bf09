package dev.quadlog.datalog.function;

import java.util.Arrays;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.NodeFactory;
import org.apache.jena.sparql.expr.NodeValue;

/**
 * Jena's string functions refuse a literal with a base direction. They take it if the direction is
 * a private part of the language tag, and then also check and keep it as SPARQL 1.2 asks.
 */
final class Directions {
  private static final String MARK = "-x-basedir-";

  private Directions() {}

  static Correction around(Correction function) {
    return (arguments, jena) -> {
      Arrays.setAll(arguments, i -> hide(arguments[i]));
      NodeValue result = function.apply(arguments, jena);
      return result == null ? null : restore(result);
    };
  }

  private static NodeValue hide(NodeValue value) {
    Node term = value.hasNode() ? value.getNode() : null;
    if (term == null || !term.isLiteral() || term.getLiteralBaseDirection() == null) {
      return value;
    }
    String tag = term.getLiteralLanguage() + MARK + term.getLiteralBaseDirection().direction();
    return NodeValue.makeNode(NodeFactory.createLiteralLang(term.getLiteralLexicalForm(), tag));
  }

  private static NodeValue restore(NodeValue value) {
    String tag = value.isLangString() ? value.asNode().getLiteralLanguage() : "";
    return tag.contains(MARK)
        ? NodeValue.makeNode(
            NodeFactory.createLiteralLang(
                value.asNode().getLiteralLexicalForm(), tag.replace(MARK, "--")))
        : value;
  }
}
