package dev.quadlog.datalog.ast;

import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.jena.datatypes.RDFDatatype;
import org.apache.jena.datatypes.xsd.XSDDatatype;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.NodeFactory;
import org.apache.jena.graph.Node_Marker;
import org.jspecify.annotations.Nullable;

/**
 * An RDF term, or one of the two reserved values, which no data can hold. A blank node is one of
 * the store, by its label.
 */
public record Constant(Node node) implements Term {
  public static final Constant UNBOUND = new Constant(Node_Marker.marker("#unbound"));
  public static final Constant DEFAULT_GRAPH = new Constant(Node_Marker.marker("#default"));
  public static final Constant TRUE = typed("true", XSDDatatype.XSDboolean);
  public static final Constant FALSE = typed("false", XSDDatatype.XSDboolean);
  public static final Constant TYPE = iri("http://www.w3.org/1999/02/22-rdf-syntax-ns#type");

  public static Constant iri(String iri) {
    return new Constant(NodeFactory.createURI(iri));
  }

  public static Constant string(String text) {
    return new Constant(NodeFactory.createLiteralString(text));
  }

  public static Constant integer(long value) {
    return typed(Long.toString(value), XSDDatatype.XSDinteger);
  }

  public static Constant typed(String text, RDFDatatype datatype) {
    return new Constant(NodeFactory.createLiteralDT(text, datatype));
  }

  public boolean isReserved() {
    return node instanceof Node_Marker;
  }

  @Override
  public Stream<Variable> variables() {
    return Stream.empty();
  }

  @Override
  public Term substitute(Function<Variable, Term> substitution) {
    return this;
  }

  // Written out, as the generated methods are slow until the JIT has compiled their callers.
  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Constant that && node.equals(that.node);
  }

  @Override
  public int hashCode() {
    return node.hashCode();
  }
}
