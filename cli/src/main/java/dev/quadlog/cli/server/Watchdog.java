package dev.quadlog.cli.server;

import dev.quadlog.common.Cancellation;
import java.io.IOException;
import java.nio.channels.CancelledKeyException;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.nio.channels.SocketChannel;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;

/** Cancels the requests whose time is up, or whose client has left. */
final class Watchdog implements AutoCloseable {
  private static final long POLL_MILLIS = 50;
  private static final Duration GRACE = Duration.ofSeconds(1);

  private final Map<Exchange, Watch> watched = new ConcurrentHashMap<>();
  private final ScheduledExecutorService timer = Executors.newSingleThreadScheduledExecutor();

  private record Watch(long start, Duration timeout) {}

  @SuppressWarnings("FutureReturnValueIgnored") // The task ends with the timer.
  Watchdog() {
    timer.scheduleWithFixedDelay(
        () -> watched.forEach(Watchdog::check), POLL_MILLIS, POLL_MILLIS, TimeUnit.MILLISECONDS);
  }

  /** The request's body must have been read, or its arrival could be mistaken. */
  void watch(Exchange exchange, Duration timeout) {
    watched.put(exchange, new Watch(System.nanoTime(), timeout));
  }

  void forget(Exchange exchange) {
    watched.remove(exchange);
  }

  void cancelAll(String reason) {
    watched.keySet().forEach(exchange -> exchange.cancellation.cancel(reason));
  }

  private static void check(Exchange exchange, Watch watch) {
    Duration age = Duration.ofNanos(System.nanoTime() - watch.start());
    if (age.compareTo(watch.timeout()) > 0) {
      exchange.cancellation.cancel(Cancellation.timedOut(watch.timeout()));
      if (age.compareTo(watch.timeout().plus(GRACE)) > 0) {
        exchange.cutIfBegun();
      }
    } else if (age.toMillis() > POLL_MILLIS && hasEnded(exchange.channel())) {
      exchange.cancellation.cancel("the client has left");
    }
  }

  /**
   * Jetty reads nothing while a request is handled. A socket that is readable with nothing to read
   * is at its end.
   */
  private static boolean hasEnded(SocketChannel channel) {
    try (Selector selector = Selector.open()) {
      try {
        channel.register(selector, SelectionKey.OP_READ);
        return selector.selectNow() > 0 && channel.socket().getInputStream().available() == 0;
      } catch (IOException | CancelledKeyException closed) {
        return true;
      }
    } catch (IOException noSelector) {
      return false;
    }
  }

  @Override
  public void close() {
    timer.shutdownNow();
  }
}
