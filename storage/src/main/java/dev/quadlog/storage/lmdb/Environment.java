package dev.quadlog.storage.lmdb;

import dev.quadlog.common.QuadlogException;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import org.agrona.DirectBuffer;
import org.lmdbjava.Dbi;
import org.lmdbjava.DirectBufferProxy;
import org.lmdbjava.Env;
import org.lmdbjava.EnvFlags;
import org.lmdbjava.LmdbException;
import org.lmdbjava.LmdbNativeException;
import org.lmdbjava.Txn;

/** An LMDB environment, shared by everyone in this JVM who opens its directory. */
public final class Environment {
  public static final String DATA_FILE = "data.mdb";
  public static final String LOCK_FILE = "lock.mdb";

  private static final long LARGE_MAP = 1L << 40;
  private static final long SMALLEST_MAP = 1L << 26;
  private static final int MAX_READERS = 1024;

  /** Global because it has to be: a second handle on one file would break LMDB's POSIX locks. */
  private static final Map<Path, Environment> OPEN = new HashMap<>();

  private final Path directory;
  private final Env<DirectBuffer> env;
  private final Dbi<DirectBuffer> map;

  /** Open stores and transactions. Guarded by {@link #OPEN}. */
  private int users;

  private Environment(Path directory, Env<DirectBuffer> env) {
    this.directory = directory;
    this.env = env;
    // Slots of readers that were killed would pin old pages for ever.
    env.readerCheck();
    try (Txn<DirectBuffer> txn = env.txnRead()) {
      map = env.openDbi(txn, null, null, false);
      txn.commit();
    }
  }

  /** Opens the environment of an existing directory. Each call needs one {@link #release}. */
  public static Environment acquire(Path directory) {
    synchronized (OPEN) {
      try {
        Environment environment =
            OPEN.computeIfAbsent(directory.toRealPath(), path -> new Environment(path, map(path)));
        environment.users++;
        return environment;
      } catch (IOException e) {
        throw QuadlogException.of("cannot open the store " + directory, e);
      } catch (LmdbException e) {
        throw new QuadlogException("cannot open the store " + directory + ": " + e.getMessage(), e);
      }
    }
  }

  /** Address space costs neither disk nor memory, so take plenty, or what a limit leaves. */
  private static Env<DirectBuffer> map(Path directory) {
    long fileSize = directory.resolve(DATA_FILE).toFile().length();
    for (long size = LARGE_MAP + 2 * fileSize; ; size /= 2) {
      try {
        return Env.create(DirectBufferProxy.PROXY_DB)
            .setMapSize(size & -SMALLEST_MAP)
            .setMaxReaders(MAX_READERS)
            .open(directory.toFile(), EnvFlags.MDB_NOTLS);
      } catch (LmdbNativeException e) {
        int outOfMemory = 12;
        if (e.getResultCode() != outOfMemory || size < 2 * SMALLEST_MAP) {
          throw e;
        }
      }
    }
  }

  /** Begins a transaction. A writer waits here for any other, in whichever process. */
  public KeyValues begin(boolean write) {
    synchronized (OPEN) {
      if (users == 0) {
        throw new IllegalStateException("the store is closed");
      }
      users++;
    }
    try {
      return new KeyValues(this, map, write ? env.txnWrite() : env.txnRead());
    } catch (LmdbException e) {
      release();
      throw failure(e);
    }
  }

  public void release() {
    synchronized (OPEN) {
      if (--users == 0) {
        OPEN.remove(directory);
        env.close();
      }
    }
  }

  QuadlogException failure(LmdbException cause) {
    return new QuadlogException("the store " + directory + " failed: " + cause.getMessage(), cause);
  }
}
