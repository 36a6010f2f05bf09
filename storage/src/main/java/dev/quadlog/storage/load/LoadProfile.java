package dev.quadlog.storage.load;

import org.apache.jena.graph.Node;
import org.apache.jena.graph.NodeFactory;
import org.apache.jena.graph.Triple;
import org.apache.jena.irix.IRIxResolver;
import org.apache.jena.riot.RIOT;
import org.apache.jena.riot.system.ErrorHandler;
import org.apache.jena.riot.system.FactoryRDFStd;
import org.apache.jena.riot.system.ParserProfileStd;
import org.apache.jena.riot.system.PrefixMapFactory;
import org.apache.jena.sparql.core.Quad;
import org.jspecify.annotations.Nullable;

/** How RIOT makes terms for the loader: exactly as written, and without needless work. */
final class LoadProfile extends ParserProfileStd {
  private final boolean lineBased;

  LoadProfile(RdfInput input, ErrorHandler errors) {
    super(
        new LabelKeepingFactory(),
        errors,
        IRIxResolver.create().base(input.effectiveBase()).build(),
        PrefixMapFactory.create(),
        RIOT.getContext().copy(),
        false,
        true);
    lineBased = input.syntax() == RdfSyntax.N_TRIPLES || input.syntax() == RdfSyntax.N_QUADS;
  }

  /** Parsing an IRI is most of RIOT's work, and changes no absolute IRI without dot segments. */
  @Override
  public String resolveIRI(String iri, long line, long column) {
    boolean absolute = hasScheme(iri);
    if (absolute && (lineBased || !iri.contains("/."))) {
      return iri;
    }
    if (lineBased) {
      getErrorHandler().error("the IRI <" + iri + "> is relative", line, column);
    }
    return super.resolveIRI(iri, line, column);
  }

  @Override
  public Triple createTriple(Node subject, Node predicate, Node object, long line, long column) {
    check(subject, predicate, object, line, column);
    return Triple.create(subject, predicate, object);
  }

  @Override
  public Quad createQuad(
      @Nullable Node graph, Node subject, Node predicate, Node object, long line, long column) {
    check(subject, predicate, object, line, column);
    if (graph != null && graph.isLiteral()) {
      getErrorHandler().error("a graph name cannot be a literal", line, column);
    }
    return super.createQuad(graph, subject, predicate, object, line, column);
  }

  private void check(Node subject, Node predicate, Node object, long line, long column) {
    if (subject.isTripleTerm()) {
      getErrorHandler().error("a triple term can only be an object", line, column);
    }
    checkTriple(subject, predicate, object, line, column);
  }

  private static boolean hasScheme(String iri) {
    for (int i = 0; i < iri.length(); i++) {
      char c = iri.charAt(i);
      boolean letter = (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
      if (!letter && (i == 0 || !((c >= '0' && c <= '9') || c == '+' || c == '-' || c == '.'))) {
        return c == ':' && i > 0;
      }
    }
    return false;
  }

  /** Keeps no table of labels. The loader scopes them to their document. */
  private static final class LabelKeepingFactory extends FactoryRDFStd {
    private long anonymous;

    @Override
    public Node createBlankNode(String label) {
      return NodeFactory.createBlankNode(label);
    }

    @Override
    public Node createBlankNode() {
      // No written label has a space.
      return NodeFactory.createBlankNode(" " + anonymous++);
    }
  }
}
