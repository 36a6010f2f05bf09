package dev.quadlog.cli.format;

import dev.quadlog.common.QuadlogException;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.Triple;

/**
 * Expanded JSON-LD with an object for each triple. Jena's writer would need the whole graph in
 * memory.
 */
final class JsonLdWriter extends GraphWriter {
  private final ByteSink out;
  private String separator = "\n";

  JsonLdWriter(ByteSink out) {
    this.out = out;
  }

  @Override
  void start(boolean solutions) {
    out.write("{\"@graph\":[");
  }

  @Override
  void add(Triple triple) {
    out.write(
        separator
            + "{"
            + members(triple.getSubject())
            + ","
            + TermSyntax.quote(triple.getPredicate().getURI())
            + ":[{"
            + members(triple.getObject())
            + "}]}");
    separator = ",\n";
  }

  private static String members(Node term) {
    if (term.isTripleTerm()) {
      throw new QuadlogException("JSON-LD cannot hold a triple term; use another format");
    } else if (!term.isLiteral()) {
      return "\"@id\":" + TermSyntax.quote(term.isURI() ? term.getURI() : TermSyntax.full(term));
    }
    return "\"@value\":"
        + TermSyntax.quote(term.getLiteralLexicalForm())
        + TermSyntax.qualifiers(term, "@type", "@language", "@direction", JsonWriter::member);
  }

  @Override
  void finish() {
    out.write("\n]}\n");
  }
}
