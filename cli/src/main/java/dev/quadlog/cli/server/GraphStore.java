package dev.quadlog.cli.server;

import static java.util.Objects.requireNonNull;

import dev.quadlog.api.Changes;
import dev.quadlog.api.Internal;
import dev.quadlog.api.Options;
import dev.quadlog.api.RdfSource;
import dev.quadlog.api.Results;
import dev.quadlog.api.Session;
import dev.quadlog.api.SparqlQuery;
import dev.quadlog.api.SparqlUpdate;
import dev.quadlog.api.Transaction;
import dev.quadlog.storage.load.RdfInput;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.stream.Stream;
import org.apache.jena.graph.NodeFactory;
import org.eclipse.jetty.http.HttpStatus;

/** The Graph Store Protocol. A named graph exists while it has a triple. */
final class GraphStore {
  static final String PATH = "/data";

  private static final SparqlQuery ALL = SparqlQuery.parse("CONSTRUCT WHERE { ?s ?p ?o }");
  private static final SparqlQuery ANY = SparqlQuery.parse("ASK { ?s ?p ?o }");
  private static final SparqlQuery COUNT =
      SparqlQuery.parse("SELECT (COUNT(*) AS ?n) { ?s ?p ?o }");

  private static final SparqlUpdate CLEAR = SparqlUpdate.parse("CLEAR DEFAULT");

  private final Work work;
  private final Guard guard;

  GraphStore(Work work, Guard guard) {
    this.work = work;
    this.guard = guard;
  }

  void handle(Exchange exchange) {
    exchange.requireMethod("GET", "HEAD", "PUT", "POST", "DELETE");
    if (exchange.isGet()) {
      List<String> graph = graph(exchange).stream().toList();
      work.read(exchange, options -> get(exchange, graph, options));
      return;
    }
    guard.checkWrite(exchange);
    if (exchange.method().equals("DELETE")) {
      Optional<String> graph = graph(exchange);
      work.write(exchange, options -> delete(exchange, graph, options));
      return;
    }
    // A document of quads names its graphs itself. One of triples gets a new graph.
    boolean toStore = exchange.method().equals("POST") && !namesGraph(exchange);
    boolean quads = toStore && Upload.hasQuads(exchange.mediaType());
    Optional<String> graph =
        !toStore
            ? graph(exchange)
            : quads ? Optional.empty() : Optional.of(exchange.url(PATH + "/" + UUID.randomUUID()));
    Upload.check(exchange.mediaType(), quads);
    exchange.receive(work.settings.limits().body(), work.settings.limits().timeout());
    work.write(
        exchange,
        options -> {
          try (Upload upload = new Upload(exchange, graph.orElse(exchange.url(PATH)))) {
            boolean created = add(exchange, upload, graph, options);
            if (created && toStore) {
              exchange.setHeader("Location", graph.orElseThrow());
            }
            exchange.respond(created ? HttpStatus.CREATED_201 : HttpStatus.NO_CONTENT_204);
          }
        });
  }

  private static boolean namesGraph(Exchange exchange) {
    return exchange.path().length() > PATH.length() + 1 || exchange.hasQueryString();
  }

  /** Empty for the default graph. */
  private static Optional<String> graph(Exchange exchange) {
    boolean unnamed = !exchange.parameters("default").isEmpty();
    boolean indirect = !exchange.parameters("graph").isEmpty();
    boolean direct = exchange.path().length() > PATH.length() + 1;
    if (Stream.of(unnamed, indirect, direct).filter(given -> given).count() != 1) {
      throw HttpError.badRequest("name one graph, as in /data?default or /data?graph=IRI");
    } else if (unnamed) {
      return Optional.empty();
    }
    String iri = direct ? exchange.url(exchange.path()) : exchange.parameter("graph");
    RdfInput.Options.requireAbsolute("graph name", iri);
    return Optional.of(iri);
  }

  /** The default graph is given as it was loaded, so that it can be put back. */
  private void get(Exchange exchange, List<String> graph, Options options) {
    try (Transaction state = work.store.beginRead()) {
      if (!graph.isEmpty() && !exists(state, graph.get(0), options)) {
        throw absent(graph.get(0));
      }
      Work.answer(exchange, state, ALL.withDataset(graph, List.of()), options.withInference(false));
    }
  }

  private void delete(Exchange exchange, Optional<String> graph, Options options) {
    if (work.store.update(clear(graph), options).deleted() == 0 && graph.isPresent()) {
      throw absent(graph.get());
    }
    exchange.respond(HttpStatus.NO_CONTENT_204);
  }

  /** Returns whether that made the graph. */
  private boolean add(Exchange exchange, Upload upload, Optional<String> graph, Options options) {
    List<RdfSource> sources = upload.sources();
    try (Transaction change = work.store.begin(options)) {
      boolean existed = graph.isEmpty() || exists(change, graph.get(), options);
      if (exchange.method().equals("PUT")) {
        change.update(clear(graph), options);
        exchange.cancellation.endCommit();
      }
      long before = upload.mayHideQuads() ? size(change, graph, options) : 0;
      Changes added =
          change.load(
              sources.stream().map(source -> graph.map(source::withGraph).orElse(source)).toList(),
              options);
      if (upload.mayHideQuads() && size(change, graph, options) != before + added.inserted()) {
        throw HttpError.badRequest("the document has named graphs, and a graph takes triples only");
      }
      change.commit();
      return !existed && added.inserted() > 0;
    }
  }

  private static long size(Session session, Optional<String> graph, Options options) {
    try (Results count =
        session.query(
            COUNT.withDataset(graph.stream().toList(), List.of()), options.withInference(false))) {
      count.next();
      return Long.parseLong(requireNonNull(count.get(0)).getLiteralLexicalForm());
    }
  }

  private static SparqlUpdate clear(Optional<String> graph) {
    return graph.map(iri -> Internal.drop(NodeFactory.createURI(iri))).orElse(CLEAR);
  }

  private static boolean exists(Session session, String graph, Options options) {
    try (Results any = session.query(ANY.withDataset(List.of(graph), List.of()), options)) {
      return any.next();
    }
  }

  private static HttpError absent(String graph) {
    return new HttpError(HttpStatus.NOT_FOUND_404, "there is no graph <" + graph + ">");
  }
}
