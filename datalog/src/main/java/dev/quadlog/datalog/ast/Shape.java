package dev.quadlog.datalog.ast;

import java.util.List;
import java.util.Map;
import org.apache.jena.graph.Node;
import org.jspecify.annotations.Nullable;

/**
 * A part of the triples: all of them, those of one property, or those that give one class. Two
 * shapes are disjoint unless one contains the other.
 */
public record Shape(@Nullable Constant property, @Nullable Constant type) {
  public static final Shape ALL = new Shape(null, null);

  /** The least shape that holds all matches of an atom with three arguments. */
  public static Shape of(Atom triple) {
    if (!(triple.argument(1) instanceof Constant property)) {
      return ALL;
    }
    boolean typed = property.equals(Constant.TYPE) && triple.argument(2) instanceof Constant;
    return new Shape(property, typed ? (Constant) triple.argument(2) : null);
  }

  /** This shape and those that contain it, the least first. */
  public List<Shape> lineage() {
    if (property == null) {
      return List.of(this);
    }
    return type == null ? List.of(this, ALL) : List.of(this, new Shape(property, null), ALL);
  }

  /** The predicate for the triples of this shape. It depends on nothing but the shape. */
  public PredicateName predicate() {
    String inside = property == null ? "*" : type == null ? text(property) : "a " + text(type);
    return new PredicateName.Slice(this, "triple[" + inside + "]");
  }

  /** An atom of {@link #predicate} that matches all its triples. */
  public Atom atom() {
    return Atom.of(
        predicate(),
        new Variable("S"),
        property == null ? new Variable("P") : property,
        type == null ? new Variable("O") : type);
  }

  /** What a message calls these triples: their class or property, with a prefix if one fits. */
  String label(Map<String, String> prefixes) {
    Constant constant = type == null ? property : type;
    if (constant == null) {
      return Atom.TRIPLE.text();
    }
    if (constant.node().isURI()) {
      String iri = constant.node().getURI();
      for (Map.Entry<String, String> prefix : prefixes.entrySet()) {
        int length = prefix.getValue().length();
        if (iri.startsWith(prefix.getValue()) && iri.substring(length).matches("[\\w-]+")) {
          return prefix.getKey() + ":" + iri.substring(length);
        }
      }
    }
    return text(constant);
  }

  private static String text(Constant constant) {
    Node node = constant.node();
    return node.isURI() ? "<" + node.getURI() + ">" : node.toString();
  }
}
