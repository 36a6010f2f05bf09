package dev.quadlog.storage.lmdb;

import dev.quadlog.common.QuadlogException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import org.lmdbjava.Meta;

/**
 * LMDB's machine code. Unpacking and binding it takes a quarter of a short process's time, so that
 * can run beside other work.
 */
public final class NativeLibrary {
  private static final FutureTask<Meta.Version> LOADING = new FutureTask<>(Meta::version);

  private NativeLibrary() {}

  /** Loads it on a new thread, which ends when it is loaded or has failed to. */
  public static Thread loadAhead() {
    Thread thread = new Thread(LOADING, "quadlog-lmdb");
    thread.start();
    return thread;
  }

  /** Returns once it is loaded, by this thread or another. */
  static void await() {
    LOADING.run();
    try {
      LOADING.get();
    } catch (ExecutionException e) {
      throw new QuadlogException(
          QuadlogException.Blame.STORE,
          "cannot load LMDB; it is unpacked to %s, which must be writable and allow programs"
              .formatted(System.getProperty("java.io.tmpdir")),
          e.getCause());
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new QuadlogException(QuadlogException.Blame.CANCELLATION, "interrupted", e);
    }
  }
}
