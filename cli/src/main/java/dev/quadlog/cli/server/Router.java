package dev.quadlog.cli.server;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.quadlog.api.Quadlog;
import dev.quadlog.api.StoreException;
import dev.quadlog.cli.console.Failures;
import dev.quadlog.common.QuadlogException;
import java.util.function.Consumer;
import org.eclipse.jetty.http.HttpStatus;
import org.eclipse.jetty.server.Handler;
import org.eclipse.jetty.server.Request;
import org.eclipse.jetty.server.Response;
import org.eclipse.jetty.util.Callback;

/** Sends each request to its route, and turns what that throws into a status. */
final class Router extends Handler.Abstract {
  private final Guard guard;
  private final Work work;
  private final SparqlProtocol protocol;
  private final GraphStore graphs;
  private final Page page;
  private final Consumer<Throwable> log;

  Router(Quadlog store, ServerSettings settings, Watchdog watchdog, Consumer<Throwable> log) {
    this.log = log;
    guard = new Guard(settings);
    work = new Work(store, settings, watchdog);
    protocol = new SparqlProtocol(work, guard);
    graphs = new GraphStore(work, guard);
    page = new Page(work, protocol);
  }

  @Override
  public boolean handle(Request request, Response response, Callback callback) {
    try (Exchange exchange = new Exchange(request, response)) {
      try {
        route(exchange);
      } catch (RuntimeException | OutOfMemoryError | StackOverflowError failure) {
        if (!report(failure, exchange)) {
          callback.failed(failure);
          return true;
        }
      }
    }
    callback.succeeded();
    return true;
  }

  private void route(Exchange exchange) {
    guard.checkRead(exchange);
    String path = exchange.path();
    if (exchange.method().equals("OPTIONS")) {
      exchange.respond(HttpStatus.NO_CONTENT_204);
    } else if (path.equals("/sparql") || path.equals("/sparql/")) {
      protocol.sparql(exchange);
    } else if (path.equals("/update") || path.equals("/update/")) {
      protocol.update(exchange);
    } else if (path.equals(GraphStore.PATH) || path.startsWith(GraphStore.PATH + "/")) {
      graphs.handle(exchange);
    } else if (path.equals("/health")) {
      exchange.requireMethod("GET", "HEAD");
      exchange.respond(HttpStatus.OK_200, "application/json", work.health().getBytes(UTF_8));
    } else {
      page.handle(exchange);
    }
  }

  private boolean report(Throwable thrown, Exchange exchange) {
    Throwable failure =
        thrown instanceof StoreException ? requireNonNull(thrown.getCause()) : thrown;
    if (failure instanceof HttpError error) {
      return exchange.fail(error.status, requireNonNull(error.getMessage()));
    } else if (failure instanceof QuadlogException known
        && known.blame() != QuadlogException.Blame.STORE) {
      boolean input = known.blame() == QuadlogException.Blame.INPUT;
      return exchange.fail(
          input ? HttpStatus.BAD_REQUEST_400 : HttpStatus.SERVICE_UNAVAILABLE_503,
          Failures.describe(known, false).replace("(JAVA_OPTS=-Xmx8g)", "(--max-memory)"));
    } else if (failure instanceof StackOverflowError) {
      return exchange.fail(HttpStatus.BAD_REQUEST_400, Failures.describe(failure, false));
    }
    log.accept(failure);
    return failure instanceof OutOfMemoryError
        ? exchange.fail(HttpStatus.SERVICE_UNAVAILABLE_503, "the server is out of memory")
        : exchange.fail(
            HttpStatus.INTERNAL_SERVER_ERROR_500, "the server has failed; its log has the cause");
  }
}
