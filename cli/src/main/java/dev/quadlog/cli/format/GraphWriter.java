package dev.quadlog.cli.format;

import dev.quadlog.datalog.Rows;
import java.util.List;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.NodeFactory;
import org.apache.jena.graph.Triple;
import org.apache.jena.sparql.expr.NodeValue;
import org.apache.jena.vocabulary.RDF;

/** A syntax for graphs. Solutions are described in the W3C's result set vocabulary. */
abstract class GraphWriter implements ResultWriter {
  static final String RESULT_SET = "http://www.w3.org/2001/sw/DataAccess/tests/result-set#";
  private static final Node RESULT = NodeFactory.createBlankNode("result");

  /** Begins the document, which describes {@code solutions} or else is the answer itself. */
  abstract void start(boolean solutions);

  abstract void add(Triple triple);

  abstract void finish();

  @Override
  public void write(Rows rows) {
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
  public void write(boolean answer) {
    startResult();
    describe(RESULT, "boolean", NodeValue.booleanReturn(answer).asNode());
    finish();
  }

  @Override
  public void writeTriples(Rows triples) {
    start(false);
    while (triples.next()) {
      add(Triple.create(triples.get(0), triples.get(1), triples.get(2)));
    }
    finish();
  }

  private void startResult() {
    start(true);
    add(Triple.create(RESULT, RDF.Nodes.type, NodeFactory.createURI(RESULT_SET + "ResultSet")));
  }

  private void describe(Node resource, String property, Node value) {
    add(Triple.create(resource, NodeFactory.createURI(RESULT_SET + property), value));
  }
}
