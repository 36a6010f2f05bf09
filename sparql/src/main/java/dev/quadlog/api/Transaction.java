package dev.quadlog.api;

import dev.quadlog.datalog.Rows;
import dev.quadlog.sparql.Database;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Calls that see one state of the store, with their own changes. Closing it without a {@link
 * #commit} undoes them, and so does a change that fails. Only the thread that began a write
 * transaction may change, commit or close it.
 *
 * <p>Results that are open when a change is made keep the rows that they had, in memory.
 */
public final class Transaction extends Session {
  private final @Nullable Thread writer;
  private final Calls.Call whole;
  private final Object lock = new Object();

  /** The results that read from the store. */
  private final Set<Results> results = ConcurrentHashMap.newKeySet();

  private boolean ended;

  Transaction(Database state, Calls calls, @Nullable Thread writer) {
    super(state, calls);
    this.writer = writer;
    try {
      whole = calls.start(Options.DEFAULT);
    } catch (IllegalStateException closed) {
      state.close();
      throw closed;
    }
    whole.onStoreClosed(this::closeIfAllowed);
  }

  /** Makes the changes durable and visible, and ends the transaction. */
  public void commit() {
    checkThread();
    results.forEach(Results::close);
    StoreException.guard(
        () ->
            reading(
                () -> {
                  try {
                    results.forEach(Results::close);
                    if (writer != null) {
                      database.commit();
                    }
                    return this;
                  } finally {
                    close();
                  }
                }));
  }

  @Override
  Results open(Calls.Call call, Function<Database, Rows> program) {
    return reading(
        () -> {
          Results opened = new Results(lock, program.apply(database), call, results::remove);
          results.add(opened);
          return opened;
        });
  }

  @Override
  <T> T reading(Supplier<T> work) {
    synchronized (lock) {
      if (calls.isClosed()) {
        closeIfAllowed();
        calls.checkOpen();
      }
      if (ended) {
        throw new IllegalStateException("the transaction has ended");
      }
      return work.get();
    }
  }

  @Override
  <T> T changing(Supplier<T> work) {
    if (writer == null) {
      throw new IllegalStateException("a read transaction cannot change the store");
    }
    checkThread();
    return reading(
        () -> {
          try {
            results.forEach(Results::detach);
            return work.get();
          } catch (RuntimeException | Error e) {
            close();
            throw e;
          }
        });
  }

  /** LMDB's write lock can only be given back by the thread that took it. */
  private boolean isOwnThread() {
    return writer == null || writer.equals(Thread.currentThread());
  }

  private void checkThread() {
    if (!isOwnThread()) {
      throw new IllegalStateException("the transaction belongs to another thread");
    }
  }

  private void closeIfAllowed() {
    if (isOwnThread()) {
      close();
    }
  }

  /** Undoes the changes, unless they are committed. */
  @Override
  public void close() {
    checkThread();
    // Once before the lock, which a running query holds until it is cancelled.
    results.forEach(Results::close);
    synchronized (lock) {
      if (!ended) {
        ended = true;
        results.forEach(Results::close);
        whole.close();
        StoreException.guard(
            () -> {
              database.close();
              return this;
            });
      }
    }
  }
}
