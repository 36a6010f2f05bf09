package dev.quadlog.sparql.translate;

import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.apache.jena.graph.Node;

/**
 * What a query or an update is given beside its text.
 *
 * @param parameters the values of some variables, by name
 * @param defaultGraphs with {@code namedGraphs}, a dataset that overrules the text's, unless both
 *     are empty
 * @param unionDefaultGraph whether, with no dataset, the default graph has the triples of all
 *     graphs
 */
public record Arguments(
    Map<String, Node> parameters,
    List<String> defaultGraphs,
    List<String> namedGraphs,
    boolean unionDefaultGraph) {
  public static final Arguments NONE = new Arguments(Map.of(), List.of(), List.of(), false);

  public Arguments with(String name, Node value) {
    checkTerm(value);
    Map<String, Node> more = new TreeMap<>(parameters);
    more.put(name, value);
    return new Arguments(more, defaultGraphs, namedGraphs, unionDefaultGraph);
  }

  private static void checkTerm(Node value) {
    if (value.isTripleTerm()) {
      ProgramBuilder.parts(value.getTriple()).forEach(Arguments::checkTerm);
    } else if (value.isURI() && !value.getURI().matches("(?s)[A-Za-z][A-Za-z0-9+.-]*:.*")) {
      throw new IllegalArgumentException("the IRI <" + value.getURI() + "> is relative");
    } else if (value.isBlank() && !value.getBlankNodeLabel().matches("[bn](0|[1-9]\\d{0,16})")) {
      throw new IllegalArgumentException("the blank node " + value + " is not from the store");
    } else if (!value.isURI() && !value.isLiteral() && !value.isBlank()) {
      throw new IllegalArgumentException(value + " is not an RDF term");
    }
  }

  public Arguments withDataset(List<String> defaults, List<String> named) {
    return new Arguments(parameters, List.copyOf(defaults), List.copyOf(named), unionDefaultGraph);
  }

  public Arguments withUnionDefaultGraph(boolean union) {
    return new Arguments(parameters, defaultGraphs, namedGraphs, union);
  }

  boolean hasDataset() {
    return !defaultGraphs.isEmpty() || !namedGraphs.isEmpty();
  }
}
