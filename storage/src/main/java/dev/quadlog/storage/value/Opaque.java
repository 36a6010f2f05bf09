package dev.quadlog.storage.value;

import org.apache.jena.graph.Node;

/**
 * A term that stands only for itself: an IRI, a blank node, a triple term, or a literal whose
 * datatype is unknown or does not have its lexical form.
 */
public record Opaque(Node term) implements Value {
  @Override
  public Node toNode() {
    return term;
  }

  @Override
  public String canonical() {
    ValueError.require(term.isURI() || term.isLiteral());
    return term.isURI() ? term.getURI() : term.getLiteralLexicalForm();
  }
}
