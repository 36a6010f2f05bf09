package dev.quadlog.cli.format;

import dev.quadlog.common.QuadlogException;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.Triple;
import org.apache.jena.util.SplitIRI;
import org.apache.jena.vocabulary.RDF;

/**
 * RDF/XML with a description for each triple. Jena's writer would need the whole graph in memory.
 */
final class RdfXmlWriter extends GraphWriter {
  private final ByteSink out;

  RdfXmlWriter(ByteSink out) {
    this.out = out;
  }

  @Override
  void start(boolean solutions) {
    out.write(XmlWriter.PROLOG + "<rdf:RDF" + XmlWriter.attribute("xmlns:rdf", RDF.uri) + ">\n");
  }

  @Override
  void add(Triple triple) {
    String property = triple.getPredicate().getURI();
    int split = SplitIRI.splitXML(property);
    Node object = triple.getObject();
    boolean reserved =
        property.startsWith(RDF.uri)
            && property
                .substring(split)
                .matches(
                    "RDF|ID|about|parseType|resource|nodeID|datatype|Description|li|aboutEach|aboutEachPrefix|bagID");
    if (split == property.length() || reserved) {
      throw new QuadlogException(
          "RDF/XML cannot name the property <" + property + ">; use another format");
    } else if (object.isTripleTerm()
        || (object.isLiteral() && object.getLiteralBaseDirection() != null)) {
      throw new QuadlogException(
          "RDF/XML cannot hold " + TermSyntax.full(object) + "; use another format");
    }
    String tag = "p:" + property.substring(split);
    String rest =
        object.isLiteral()
            ? TermSyntax.qualifiers(object, "rdf:datatype", "xml:lang", "", XmlWriter::attribute)
                + ">"
                + XmlWriter.escape(object.getLiteralLexicalForm())
                + "</"
                + tag
                + ">"
            : reference("rdf:resource", object) + "/>";
    out.write(
        "<rdf:Description"
            + reference("rdf:about", triple.getSubject())
            + "><"
            + tag
            + XmlWriter.attribute("xmlns:p", property.substring(0, split))
            + rest
            + "</rdf:Description>\n");
  }

  private static String reference(String name, Node resource) {
    return resource.isURI()
        ? XmlWriter.attribute(name, resource.getURI())
        : XmlWriter.attribute("rdf:nodeID", resource.getBlankNodeLabel());
  }

  @Override
  void finish() {
    out.write("</rdf:RDF>\n");
  }
}
