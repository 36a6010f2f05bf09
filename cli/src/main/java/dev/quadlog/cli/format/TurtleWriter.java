package dev.quadlog.cli.format;

import java.util.Map;
import java.util.TreeMap;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.NodeFactory;
import org.apache.jena.graph.Triple;
import org.apache.jena.riot.system.PrefixMap;
import org.apache.jena.riot.system.PrefixMapFactory;
import org.apache.jena.vocabulary.RDF;
import org.jspecify.annotations.Nullable;

/** Turtle, with the triples of one subject together where they come together. */
final class TurtleWriter extends GraphWriter {
  private final ByteSink out;
  private final PrefixMap prefixes;
  private @Nullable Node subject;

  TurtleWriter(ByteSink out, Map<String, String> prefixes) {
    this.out = out;
    this.prefixes = PrefixMapFactory.create(prefixes);
  }

  @Override
  void start(boolean solutions) {
    if (solutions) {
      prefixes.add("rs", RESULT_SET);
    }
    new TreeMap<>(prefixes.getMapping())
        .forEach(
            (prefix, iri) ->
                out.write(
                    "@prefix "
                        + prefix
                        + ": "
                        + TermSyntax.full(NodeFactory.createURI(iri))
                        + " .\n"));
  }

  @Override
  void add(Triple triple) {
    if (triple.getSubject().equals(subject)) {
      out.write(" ;\n    ");
    } else {
      out.write(
          (subject == null ? "\n" : " .\n")
              + TermSyntax.brief(triple.getSubject(), prefixes)
              + " ");
      subject = triple.getSubject();
    }
    Node property = triple.getPredicate();
    out.write(property.equals(RDF.Nodes.type) ? "a" : TermSyntax.brief(property, prefixes));
    out.write(" " + TermSyntax.brief(triple.getObject(), prefixes));
  }

  @Override
  void finish() {
    out.write(subject == null ? "" : " .\n");
  }
}
