package dev.quadlog.cli.server;

import dev.quadlog.api.Quadlog;
import dev.quadlog.common.QuadlogException;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.eclipse.jetty.http.UriCompliance;
import org.eclipse.jetty.server.HttpConfiguration;
import org.eclipse.jetty.server.HttpConnectionFactory;
import org.eclipse.jetty.server.Server;
import org.eclipse.jetty.server.ServerConnector;
import org.eclipse.jetty.server.handler.ErrorHandler;
import org.eclipse.jetty.server.handler.GracefulHandler;
import org.eclipse.jetty.util.HostPort;
import org.eclipse.jetty.util.component.LifeCycle;
import org.eclipse.jetty.util.thread.QueuedThreadPool;

/** Jetty, serving one store. */
public final class Endpoint {
  /** Room for deep queries. Only what is used takes memory. */
  private static final long STACK_BYTES = 64L << 20;

  private static final int SPARE_THREADS = 32;
  private static final int MAX_HEADER_BYTES = 1 << 16;
  private static final int BACKLOG = 1024;
  private static final Duration GRACE = Duration.ofSeconds(5);

  private final Server server;
  private final ServerConnector connector;
  private final GracefulHandler requests;
  private final Watchdog watchdog = new Watchdog();
  private final Quadlog store;

  private Endpoint(Quadlog store, ServerSettings settings, Consumer<Throwable> log) {
    this.store = store;
    ServerSettings.Limits limits = settings.limits();
    QueuedThreadPool threads =
        new QueuedThreadPool(limits.queries() + 2 * limits.queue() + SPARE_THREADS) {
          @Override
          public Thread newThread(Runnable work) {
            return new Thread(null, work, "quadlog-http", STACK_BYTES);
          }
        };
    server = new Server(threads);
    HttpConfiguration http = new HttpConfiguration();
    http.setSendServerVersion(false);
    // A path below /data is a name, and never decoded or resolved.
    http.setUriCompliance(UriCompliance.LEGACY);
    http.setRequestHeaderSize(MAX_HEADER_BYTES);
    connector = new ServerConnector(server, new HttpConnectionFactory(http));
    connector.setHost(settings.address().getAddress().getHostAddress());
    connector.setPort(settings.address().getPort());
    connector.setAcceptQueueSize(BACKLOG);
    // A request that computes or waits is silent, and only its own timeout may end it.
    connector.setIdleTimeout(
        Math.max(connector.getIdleTimeout(), limits.timeout().plus(GRACE).toMillis()));
    server.addConnector(connector);
    requests = new GracefulHandler(new Router(store, settings, watchdog, log));
    server.setHandler(requests);
    ErrorHandler errors =
        new ErrorHandler() {
          @Override
          public boolean errorPageForMethod(String method) {
            return true;
          }
        };
    errors.setDefaultResponseMimeType("text/plain");
    server.setErrorHandler(errors);
  }

  /** Takes over the store. {@code log} hears the failures that are not the client's. */
  public static Endpoint start(Quadlog store, ServerSettings settings, Consumer<Throwable> log) {
    Endpoint endpoint = new Endpoint(store, settings, log);
    try {
      endpoint.server.start();
      return endpoint;
    } catch (Exception e) {
      endpoint.stop();
      throw new QuadlogException(
          "cannot listen on %s port %s: %s"
              .formatted(
                  settings.address().getHostString(),
                  settings.address().getPort(),
                  ExceptionUtils.getRootCause(e).getMessage()),
          e);
    }
  }

  public String url() {
    return "http://"
        + HostPort.normalizeHost(connector.getHost())
        + ":"
        + connector.getLocalPort()
        + "/";
  }

  public void awaitStop() {
    try {
      server.join();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  /** Refuses new requests, gives those under way a little time, and cancels the rest. */
  public void stop() {
    connector.close();
    CompletableFuture<Void> idle = requests.shutdown();
    if (!isDoneInTime(idle)) {
      watchdog.cancelAll("the server is shutting down");
      isDoneInTime(idle);
    }
    watchdog.close();
    LifeCycle.stop(server);
    store.close();
  }

  private static boolean isDoneInTime(CompletableFuture<Void> work) {
    return work.thenApply(done -> true)
        .completeOnTimeout(false, GRACE.toMillis(), TimeUnit.MILLISECONDS)
        .join();
  }
}
