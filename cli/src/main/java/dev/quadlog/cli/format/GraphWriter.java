package dev.quadlog.cli.format;

import dev.quadlog.datalog.Rows;
import java.io.IOException;
import java.io.Writer;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.NodeFactory;
import org.apache.jena.graph.Triple;
import org.apache.jena.riot.system.PrefixMap;
import org.apache.jena.riot.system.PrefixMapFactory;
import org.apache.jena.sparql.expr.NodeValue;
import org.apache.jena.vocabulary.RDF;
import org.jspecify.annotations.Nullable;

/** Turtle and N-Triples. Solutions are described in the W3C's result set vocabulary. */
final class GraphWriter implements ResultWriter {
  private static final String RESULT_SET = "http://www.w3.org/2001/sw/DataAccess/tests/result-set#";
  private static final Node RESULT = NodeFactory.createBlankNode("result");

  private final Writer out;
  private final boolean turtle;
  private final PrefixMap prefixes;
  private @Nullable Node subject;

  GraphWriter(Writer out, boolean turtle, Map<String, String> prefixes) {
    this.out = out;
    this.turtle = turtle;
    this.prefixes = PrefixMapFactory.create(prefixes);
  }

  @Override
  public void write(Rows rows) throws IOException {
    startResult();
    List<Node> names = rows.columns().stream().map(NodeFactory::createLiteralString).toList();
    for (Node name : names) {
      describe(RESULT, "resultVariable", name);
    }
    for (long index = 1; rows.next(); index++) {
      Node solution = NodeFactory.createBlankNode("s" + index);
      describe(RESULT, "solution", solution);
      describe(solution, "index", NodeValue.makeInteger(index).asNode());
      for (int column = 0; column < names.size(); column++) {
        Node value = rows.get(column);
        if (value != null) {
          Node binding = NodeFactory.createBlankNode("s" + index + "v" + column);
          describe(solution, "binding", binding);
          describe(binding, "variable", names.get(column));
          describe(binding, "value", value);
        }
      }
    }
    finish();
  }

  @Override
  public void write(boolean answer) throws IOException {
    startResult();
    describe(RESULT, "boolean", NodeValue.booleanReturn(answer).asNode());
    finish();
  }

  @Override
  public void writeTriples(Rows triples) throws IOException {
    start();
    while (triples.next()) {
      add(Triple.create(triples.get(0), triples.get(1), triples.get(2)));
    }
    finish();
  }

  private void startResult() throws IOException {
    prefixes.add("rs", RESULT_SET);
    start();
    add(Triple.create(RESULT, RDF.Nodes.type, NodeFactory.createURI(RESULT_SET + "ResultSet")));
  }

  private void describe(Node resource, String property, Node value) throws IOException {
    add(Triple.create(resource, NodeFactory.createURI(RESULT_SET + property), value));
  }

  private void start() throws IOException {
    if (turtle) {
      for (Map.Entry<String, String> prefix : new TreeMap<>(prefixes.getMapping()).entrySet()) {
        out.write(
            "@prefix "
                + prefix.getKey()
                + ": "
                + TermSyntax.full(NodeFactory.createURI(prefix.getValue()))
                + " .\n");
      }
    }
  }

  private void add(Triple triple) throws IOException {
    if (!turtle) {
      out.write(TermSyntax.statement(triple, null));
      return;
    }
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

  private void finish() throws IOException {
    out.write(subject == null ? "" : " .\n");
  }
}
