package dev.quadlog.cli.server;

import dev.quadlog.api.Internal;
import dev.quadlog.api.Options;
import dev.quadlog.api.Quadlog;
import dev.quadlog.api.Results;
import dev.quadlog.api.Session;
import dev.quadlog.api.SparqlQuery;
import dev.quadlog.sparql.PreparedQuery;
import java.util.function.Consumer;
import org.apache.commons.lang3.StringUtils;

/**
 * Runs the work of requests within the server's limits. Changes have a queue of their own, so that
 * they hold up no query.
 */
final class Work {
  final Quadlog store;
  final ServerSettings settings;

  private final Watchdog watchdog;
  private final Admission queries;
  private final Admission changes;
  private final Options options;

  Work(Quadlog store, ServerSettings settings, Watchdog watchdog) {
    this.store = store;
    this.settings = settings;
    this.watchdog = watchdog;
    queries = new Admission(settings.limits().queries(), settings.limits().queue());
    changes = new Admission(1, settings.limits().queue());
    options =
        Options.DEFAULT
            .withMemoryLimit(settings.limits().memory())
            .withDiskLimit(settings.limits().disk())
            .withThreads(settings.limits().threads())
            .withInference(settings.inference());
  }

  void read(Exchange exchange, Consumer<Options> work) {
    run(queries, exchange, work);
  }

  void write(Exchange exchange, Consumer<Options> work) {
    run(changes, exchange, work);
  }

  private void run(Admission admission, Exchange exchange, Consumer<Options> work) {
    watchdog.watch(exchange, settings.limits().timeout());
    try {
      admission.run(
          exchange.cancellation,
          () -> work.accept(Internal.cancelledBy(options, exchange.cancellation)));
    } finally {
      watchdog.forget(exchange);
    }
  }

  /** Streams an answer in the format that the client asks for. */
  static void answer(Exchange exchange, Session session, SparqlQuery query, Options options) {
    PreparedQuery prepared = Internal.prepared(query);
    Negotiation.Offer offer = Negotiation.choose(exchange, prepared.form());
    if (exchange.method().equals("HEAD")) {
      exchange.setHeader("Content-Type", Negotiation.contentType(offer.mediaType()));
      return;
    }
    Options warned =
        options.withWarnings(
            warning ->
                exchange.addHeader(
                    "Quadlog-Warning",
                    StringUtils.abbreviate(warning.replaceAll("[^ -~]", "?"), 300)));
    try (Results results =
        session.query(query, prepared.warnings().size() > 10 ? options : warned)) {
      Internal.drain(
          results,
          rows -> offer.format().write(prepared, rows, exchange.stream(offer.mediaType())));
    }
  }

  /** Throws if the store cannot be read, or cannot take the changes that are served. */
  String health() {
    store.ruleNames();
    if (settings.access().writable()) {
      Internal.database(store).checkWritable();
    }
    return "{\"status\":\"ok\",\"running\":%s,\"waiting\":%s}\n"
        .formatted(queries.running() + changes.running(), queries.waiting() + changes.waiting());
  }
}
