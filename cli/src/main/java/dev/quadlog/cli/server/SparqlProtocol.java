package dev.quadlog.cli.server;

import dev.quadlog.api.Changes;
import dev.quadlog.api.Internal;
import dev.quadlog.api.SparqlQuery;
import dev.quadlog.api.SparqlUpdate;
import dev.quadlog.cli.console.Summaries;
import java.util.List;
import org.eclipse.jetty.http.HttpStatus;
import org.eclipse.jetty.http.MimeTypes;

/** Queries and updates, as the SPARQL 1.1 Protocol sends them. */
final class SparqlProtocol {
  private static final String QUERY = "application/sparql-query";
  private static final String UPDATE = "application/sparql-update";

  private final Work work;
  private final QueryCache queries;
  private final Guard guard;

  SparqlProtocol(Work work, Guard guard) {
    this.work = work;
    queries = new QueryCache(work.settings.unionDefaultGraph());
    this.guard = guard;
  }

  /** Takes updates too, since many clients know one URL only. */
  void sparql(Exchange exchange) {
    exchange.requireMethod("GET", "HEAD", "POST");
    if (!exchange.isGet() && exchange.mediaType().equals(UPDATE)) {
      update(exchange);
      return;
    }
    receive(exchange, QUERY);
    if (exchange.isGet() && !exchange.hasQueryString()) {
      work.read(
          exchange,
          options ->
              Work.answer(
                  exchange,
                  work.store,
                  ServiceDescription.of(exchange.url("/sparql"), work.settings),
                  options));
    } else if (exchange.mediaType().equals(Exchange.FORM) && exchange.body.hasField("update")) {
      guard.checkWrite(exchange);
      apply(exchange);
    } else {
      work.read(exchange, options -> Work.answer(exchange, work.store, query(exchange), options));
    }
  }

  void update(Exchange exchange) {
    exchange.requireMethod("POST");
    guard.checkWrite(exchange);
    receive(exchange, UPDATE);
    apply(exchange);
  }

  /** Takes the text of a query, for {@link #query}. */
  void receiveQuery(Exchange exchange) {
    receive(exchange, QUERY);
  }

  private void receive(Exchange exchange, String directType) {
    if (exchange.isGet()) {
      return;
    }
    String charset = MimeTypes.getCharsetFromContentType(exchange.header("Content-Type"));
    boolean direct = exchange.mediaType().equals(directType);
    if ((!direct && !exchange.mediaType().equals(Exchange.FORM))
        || (direct && charset != null && !charset.equalsIgnoreCase("utf-8"))) {
      throw new HttpError(
          HttpStatus.UNSUPPORTED_MEDIA_TYPE_415,
          "the body must be " + directType + " or " + Exchange.FORM + ", in UTF-8");
    }
    exchange.receive(work.settings.limits().text(), work.settings.limits().timeout());
  }

  SparqlQuery query(Exchange exchange) {
    if (!exchange.parameters("update").isEmpty()) {
      throw HttpError.badRequest("an update must be in the body of a POST");
    }
    return queries.get(
        new QueryCache.Request(
            text(exchange, "query"),
            exchange.url("/sparql"),
            graphs(exchange, "default-graph-uri"),
            graphs(exchange, "named-graph-uri")));
  }

  private void apply(Exchange exchange) {
    work.write(
        exchange,
        options -> {
          if (!exchange.parameters("query").isEmpty()) {
            throw HttpError.badRequest("a request has a query or an update, and not both");
          }
          SparqlUpdate update =
              SparqlUpdate.parse(text(exchange, "update"), exchange.url("/sparql"))
                  .withDataset(
                      graphs(exchange, "using-graph-uri"),
                      graphs(exchange, "using-named-graph-uri"));
          if (update.readsFiles()) {
            throw HttpError.forbidden(
                "LOAD is not served; send the document to " + GraphStore.PATH);
          }
          Changes changes = work.store.update(update, options);
          String summary = Summaries.ofChanges(changes.deleted(), changes.inserted());
          if (work.settings.unionDefaultGraph() && Internal.readsStoredDefault(update)) {
            exchange.addHeader("Quadlog-Warning", ServerSettings.UNION_WARNING);
            summary += "\nwarning: " + ServerSettings.UNION_WARNING;
          }
          exchange.respond(HttpStatus.OK_200, summary);
        });
  }

  private static String text(Exchange exchange, String name) {
    if (exchange.isGet() || exchange.mediaType().equals(Exchange.FORM)) {
      return exchange.parameter(name);
    } else if (!exchange.parameters(name).isEmpty()) {
      throw HttpError.badRequest("the " + name + " is both in the URL and in the body");
    }
    return exchange.body.text();
  }

  /** HTML forms send the fields that were left empty. */
  private static List<String> graphs(Exchange exchange, String name) {
    return exchange.parameters(name).stream().filter(iri -> !iri.isEmpty()).toList();
  }
}
