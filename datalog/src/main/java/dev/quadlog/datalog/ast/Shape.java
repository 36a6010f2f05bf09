package dev.quadlog.datalog.ast;

import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.jena.graph.Node;
import org.jspecify.annotations.Nullable;

/**
 * A part of the triples: all of them, those of one property, or those that give one class. Two
 * shapes are disjoint unless one contains the other.
 */
public record Shape(@Nullable Constant property, @Nullable Constant type) {
  public static final Shape ALL = new Shape(null, null);

  private static final Pattern NAME = Pattern.compile("(?s)triple\\[(?:a )?(.*)]");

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
  public String predicate() {
    if (property == null) {
      return "triple[*]";
    }
    return "triple[" + (type == null ? text(property) : "a " + text(type)) + "]";
  }

  /** An atom of {@link #predicate} that matches all its triples. */
  public Atom atom() {
    return Atom.of(
        predicate(),
        new Variable("S"),
        property == null ? new Variable("P") : property,
        type == null ? new Variable("O") : type);
  }

  /** Whether a name is that of a shape, or was made from one. */
  public static boolean isInName(String predicate) {
    return predicate.startsWith("triple[");
  }

  /** The property or class in the name of a shape; any other name as it is. */
  static String describe(String predicate) {
    Matcher name = NAME.matcher(predicate);
    return name.lookingAt() ? name.group(1).equals("*") ? Atom.TRIPLE : name.group(1) : predicate;
  }

  private static String text(Constant constant) {
    Node node = constant.node();
    return node.isURI() ? "<" + node.getURI() + ">" : node.toString();
  }
}
