package dev.quadlog.api;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.apache.jena.atlas.lib.IRILib;
import org.apache.jena.graph.Graph;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.NodeFactory;
import org.apache.jena.query.Query;
import org.apache.jena.rdflink.RDFLink;
import org.apache.jena.riot.Lang;
import org.apache.jena.riot.RDFDataMgr;
import org.apache.jena.sparql.core.DatasetGraph;
import org.apache.jena.sparql.core.DatasetGraphFactory;
import org.apache.jena.sparql.core.Quad;
import org.apache.jena.sparql.exec.QueryExec;
import org.apache.jena.sparql.exec.QueryExecBuilder;
import org.apache.jena.sparql.exec.UpdateExecBuilder;
import org.apache.jena.sparql.graph.GraphFactory;
import org.apache.jena.system.Txn;
import org.apache.jena.update.UpdateRequest;
import org.jspecify.annotations.Nullable;

/** A store as Jena's connections see it. Graphs go in and out as copies. */
final class JenaLink extends JenaTransactions implements RDFLink {
  /** A graph is fetched without derived triples, so that it can be put back. */
  private static final Options LOADED = Options.DEFAULT.withInference(false);

  private final boolean ownsStore;
  private volatile boolean closed;

  JenaLink(Quadlog store, boolean ownsStore) {
    super(store);
    this.ownsStore = ownsStore;
  }

  @Override
  Session session() {
    if (closed) {
      throw new IllegalStateException("the connection is closed");
    }
    return super.session();
  }

  @Override
  public QueryExec query(Query query) {
    return newQuery().query(query).build();
  }

  @Override
  public QueryExec query(String query) {
    return newQuery().query(query).build();
  }

  @Override
  public QueryExecBuilder newQuery() {
    return new JenaQueryBuilder(this::session);
  }

  @Override
  public UpdateExecBuilder newUpdate() {
    return new JenaUpdateBuilder(this::session);
  }

  @Override
  public void update(UpdateRequest update) {
    newUpdate().update(update).execute();
  }

  @Override
  public void update(String update) {
    newUpdate().update(update).execute();
  }

  @Override
  public Graph get() {
    return get(Quad.defaultGraphIRI);
  }

  @Override
  public Graph get(@Nullable Node graph) {
    SparqlQuery all = SparqlQuery.parse("CONSTRUCT WHERE { ?s ?p ?o }");
    Graph copy = GraphFactory.createDefaultGraph();
    try (Results triples =
        session().query(all.withDataset(name(graph).stream().toList(), List.of()), LOADED)) {
      while (triples.next()) {
        copy.add(triples.get(0), triples.get(1), triples.get(2));
      }
    }
    return copy;
  }

  @Override
  public DatasetGraph getDataset() {
    DatasetGraph copy = DatasetGraphFactory.create();
    try (Results quads =
        session()
            .query(
                SparqlQuery.parse(
                    "SELECT ?g ?s ?p ?o { { ?s ?p ?o } UNION { GRAPH ?g { ?s ?p ?o } } }"),
                LOADED)) {
      while (quads.next()) {
        copy.add(
            Objects.requireNonNullElse(quads.get(0), Quad.defaultGraphIRI),
            quads.get(1),
            quads.get(2),
            quads.get(3));
      }
    }
    return copy;
  }

  @Override
  public void load(String file) {
    load(Quad.defaultGraphIRI, file);
  }

  @Override
  public void load(@Nullable Node graph, String file) {
    add(graph, source(file));
  }

  @Override
  public void load(Graph triples) {
    load(Quad.defaultGraphIRI, triples);
  }

  @Override
  public void load(@Nullable Node graph, Graph triples) {
    add(graph, source(DatasetGraphFactory.wrap(triples)));
  }

  @Override
  public void put(String file) {
    put(Quad.defaultGraphIRI, file);
  }

  @Override
  public void put(@Nullable Node graph, String file) {
    replace(() -> delete(graph), () -> load(graph, file));
  }

  @Override
  public void put(Graph triples) {
    put(Quad.defaultGraphIRI, triples);
  }

  @Override
  public void put(@Nullable Node graph, Graph triples) {
    replace(() -> delete(graph), () -> load(graph, triples));
  }

  @Override
  public void delete() {
    delete(Quad.defaultGraphIRI);
  }

  @Override
  public void delete(@Nullable Node graph) {
    session()
        .update(
            name(graph)
                .map(
                    iri ->
                        SparqlUpdate.parse("DELETE WHERE { GRAPH ?g { ?s ?p ?o } }")
                            .bind("g", NodeFactory.createURI(iri)))
                .orElseGet(() -> SparqlUpdate.parse("CLEAR DEFAULT")));
  }

  @Override
  public void loadDataset(String file) {
    load(file);
  }

  @Override
  public void loadDataset(DatasetGraph dataset) {
    add(null, source(dataset));
  }

  @Override
  public void putDataset(String file) {
    replace(this::clearDataset, () -> loadDataset(file));
  }

  @Override
  public void putDataset(DatasetGraph dataset) {
    replace(this::clearDataset, () -> loadDataset(dataset));
  }

  @Override
  public void clearDataset() {
    session().update("CLEAR ALL");
  }

  private void replace(Runnable clear, Runnable fill) {
    Txn.executeWrite(
        this,
        () -> {
          clear.run();
          fill.run();
        });
  }

  private void add(@Nullable Node graph, RdfSource source) {
    session().load(List.of(name(graph).map(source::withGraph).orElse(source)), Options.DEFAULT);
  }

  private static Optional<String> name(@Nullable Node graph) {
    return graph == null || Quad.isDefaultGraph(graph)
        ? Optional.empty()
        : Optional.of(graph.getURI());
  }

  private static RdfSource source(String file) {
    return RdfSource.of(Path.of(file.startsWith("file:") ? IRILib.IRIToFilename(file) : file));
  }

  private static RdfSource source(DatasetGraph dataset) {
    ByteArrayOutputStream text = new ByteArrayOutputStream();
    RDFDataMgr.write(text, dataset, Lang.NQUADS);
    return RdfSource.of(new ByteArrayInputStream(text.toByteArray()), "the given graph")
        .withFormat("nq");
  }

  @Override
  public boolean isClosed() {
    return closed;
  }

  @Override
  public void close() {
    if (isInTransaction()) {
      abort();
    }
    closed = true;
    if (ownsStore) {
      store.close();
    }
  }
}
