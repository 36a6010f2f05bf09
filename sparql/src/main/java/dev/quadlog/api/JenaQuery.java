package dev.quadlog.api;

import dev.quadlog.common.Cancellation;
import java.util.Iterator;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.jena.atlas.iterator.Iter;
import org.apache.jena.atlas.json.JsonArray;
import org.apache.jena.atlas.json.JsonObject;
import org.apache.jena.graph.Graph;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.Triple;
import org.apache.jena.query.Query;
import org.apache.jena.query.QueryCancelledException;
import org.apache.jena.query.QueryExecException;
import org.apache.jena.sparql.core.DatasetGraph;
import org.apache.jena.sparql.core.Quad;
import org.apache.jena.sparql.core.Var;
import org.apache.jena.sparql.engine.binding.Binding;
import org.apache.jena.sparql.engine.binding.BindingBuilder;
import org.apache.jena.sparql.exec.QueryExec;
import org.apache.jena.sparql.exec.RowSet;
import org.apache.jena.sparql.exec.RowSetStream;
import org.apache.jena.sparql.util.Context;
import org.jspecify.annotations.Nullable;

/** One run of a query for a Jena application. */
final class JenaQuery implements QueryExec {
  private final Supplier<Session> session;
  private final Query syntax;
  private final SparqlQuery query;
  private final Options options;
  private final Context context;
  private final Cancellation cancellation = new Cancellation();
  private volatile @Nullable Results results;
  private volatile boolean closed;

  JenaQuery(
      Supplier<Session> session,
      Query syntax,
      SparqlQuery query,
      Options options,
      Context context) {
    this.session = session;
    this.syntax = syntax;
    this.query = query;
    this.options = options.cancelledBy(cancellation);
    this.context = context;
  }

  private Results start(boolean fits, String form) {
    if (!fits || closed || results != null) {
      throw new QueryExecException(
          fits ? "the query has been run or closed" : "the query is not " + form);
    }
    Results started = asJena(() -> session.get().query(query, options));
    results = started;
    return started;
  }

  private static <T> T asJena(Supplier<T> work) {
    try {
      return work.get();
    } catch (StoreException e) {
      throw e.kind() == StoreException.Kind.CANCELLED ? new QueryCancelledException() : e;
    }
  }

  private static <T> Iterator<T> iterate(Results rows, Supplier<T> current) {
    return Stream.generate(() -> asJena(rows::next))
        .takeWhile(more -> more)
        .map(unused -> current.get())
        .iterator();
  }

  @Override
  public RowSet select() {
    Results rows = start(syntax.isSelectType(), "a SELECT");
    List<Var> variables = rows.variables().stream().map(Var::alloc).toList();
    return RowSetStream.create(
        variables,
        iterate(
            rows,
            () -> {
              BindingBuilder solution = Binding.builder();
              for (int column = 0; column < variables.size(); column++) {
                Node term = rows.get(column);
                if (term != null) {
                  solution.add(variables.get(column), term);
                }
              }
              return solution.build();
            }));
  }

  @Override
  public boolean ask() {
    try (Results rows = start(syntax.isAskType(), "an ASK")) {
      return asJena(rows::next);
    }
  }

  private static Iterator<Triple> triples(Results rows) {
    return iterate(rows, () -> Triple.create(rows.get(0), rows.get(1), rows.get(2)));
  }

  private Graph fill(Graph graph, Iterator<Triple> triples) {
    graph.getPrefixMapping().setNsPrefixes(syntax.getPrefixMapping());
    triples.forEachRemaining(graph::add);
    return graph;
  }

  @Override
  public Iterator<Triple> constructTriples() {
    return triples(start(syntax.isConstructType(), "a CONSTRUCT"));
  }

  @Override
  public Graph construct(Graph graph) {
    return fill(graph, constructTriples());
  }

  @Override
  public Iterator<Quad> constructQuads() {
    return Iter.map(constructTriples(), triple -> Quad.create(Quad.defaultGraphIRI, triple));
  }

  @Override
  public DatasetGraph constructDataset(DatasetGraph dataset) {
    construct(dataset.getDefaultGraph());
    return dataset;
  }

  @Override
  public Iterator<Triple> describeTriples() {
    return triples(start(syntax.isDescribeType(), "a DESCRIBE"));
  }

  @Override
  public Graph describe(Graph graph) {
    return fill(graph, describeTriples());
  }

  @Override
  public JsonArray execJson() {
    throw new QueryExecException("JSON queries are not supported");
  }

  @Override
  public Iterator<JsonObject> execJsonItems() {
    throw new QueryExecException("JSON queries are not supported");
  }

  /** There is none, as with a remote store. */
  @Override
  public @Nullable DatasetGraph getDataset() {
    return null;
  }

  @Override
  public Context getContext() {
    return context;
  }

  @Override
  public Query getQuery() {
    return syntax;
  }

  @Override
  public String getQueryString() {
    return query.toString();
  }

  @Override
  public void abort() {
    cancellation.cancel("aborted");
  }

  @Override
  public boolean isClosed() {
    return closed;
  }

  @Override
  public void close() {
    closed = true;
    Results started = results;
    if (started != null) {
      started.close();
    }
  }
}
