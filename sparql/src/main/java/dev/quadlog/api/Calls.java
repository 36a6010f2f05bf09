package dev.quadlog.api;

import dev.quadlog.datalog.Settings;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** The calls that are under way on one store, so that closing it can stop them. */
final class Calls {
  private final Set<Call> running = ConcurrentHashMap.newKeySet();
  private volatile boolean closed;

  /** One call, with its clock running. */
  final class Call implements AutoCloseable {
    final Settings settings;
    private final Runnable stopClock;
    private volatile Runnable release = () -> {};

    private Call(Options options) {
      settings = options.settings();
      stopClock =
          options.timeout == null ? () -> {} : settings.cancellation().cancelAfter(options.timeout);
    }

    /** Names what frees the call's transaction if the store is closed first. */
    void onStoreClosed(Runnable action) {
      release = action;
      if (closed) {
        action.run();
      }
    }

    @Override
    public void close() {
      stopClock.run();
      settings.scratch().clear();
      running.remove(this);
    }
  }

  Call start(Options options) {
    Call call = new Call(options);
    running.add(call);
    if (closed) {
      call.close();
      checkOpen();
    }
    return call;
  }

  boolean isClosed() {
    return closed;
  }

  void checkOpen() {
    if (closed) {
      throw new IllegalStateException("the store is closed");
    }
  }

  void close() {
    closed = true;
    running.forEach(call -> call.settings.cancellation().cancel("the store was closed"));
    running.forEach(call -> call.release.run());
  }
}
