package dev.quadlog.storage.lmdb;

import dev.quadlog.common.Cancellation;
import dev.quadlog.common.QuadlogException;
import java.io.IOException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.LongSupplier;
import java.util.stream.Stream;
import org.agrona.DirectBuffer;
import org.apache.commons.lang3.SystemUtils;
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
  private static final int POLL_MILLIS = 50;

  /** Global because it has to be: a second handle on one file would break LMDB's POSIX locks. */
  static final Map<Path, Environment> OPEN = new HashMap<>();

  /** Stands for this environment where a reference would keep its buffers alive. */
  final Object instance = new Object();

  private final Path directory;
  private final Env<DirectBuffer> env;
  private final Dbi<DirectBuffer> map;
  private final boolean writable;

  /**
   * Whether writers know of this process's readers. They cannot if it may not write the lock file.
   */
  private final boolean locked;

  /** What tells the data file from one that has replaced it. */
  private final Object identity;

  /** The writers of this JVM queue here, where they can be cancelled, and not in LMDB. */
  private final ReentrantLock writer = new ReentrantLock(true);

  /** Open stores and transactions. Guarded by {@link #OPEN}. */
  private int users;

  private Environment(Path directory, Optional<Object> before) {
    this.directory = directory;
    locked = mayWrite(directory.resolve(LOCK_FILE));
    writable = locked && mayWrite(directory.resolve(DATA_FILE));
    env = map();
    identity = before.or(() -> identity(directory)).orElse(this);
    try (Txn<DirectBuffer> txn = beginRead()) {
      // LMDB does not write pages at the end that it has freed again, so a short file may be whole.
      if (!isReplaced()
          && directory.resolve(DATA_FILE).toFile().length()
              < (env.info().lastPageNumber + 1) * env.stat().pageSize) {
        verifyPages();
      }
      map = env.openDbi(txn, null, null, false);
      txn.commit();
    } catch (RuntimeException e) {
      env.close();
      throw e;
    }
  }

  private boolean mayWrite(Path file) {
    return Files.isWritable(Files.exists(file) ? file : directory);
  }

  private static Optional<Object> identity(Path directory) {
    try {
      BasicFileAttributes file =
          Files.readAttributes(directory.resolve(DATA_FILE), BasicFileAttributes.class);
      return Optional.of(Objects.requireNonNullElse(file.fileKey(), file.creationTime()));
    } catch (IOException absent) {
      return Optional.empty();
    }
  }

  /** Opens the environment of an existing directory. Each call needs one {@link #release}. */
  public static Environment acquire(Path directory) {
    NativeLibrary.await();
    synchronized (OPEN) {
      try {
        Path path = directory.toRealPath();
        Environment environment = OPEN.get(path);
        while (environment == null || environment.isReplaced()) {
          if (environment != null && environment.users == 0) {
            environment.env.close();
          }
          // The identity is read first, so that no replacement between it and the opening is
          // missed.
          Optional<Object> before = identity(path);
          Replacement.recover(path);
          environment = new Environment(path, before);
        }
        OPEN.put(path, environment);
        environment.users++;
        return environment;
      } catch (IOException e) {
        throw QuadlogException.of("cannot open the store " + directory, e);
      } catch (LmdbException e) {
        throw failure(directory, e);
      }
    }
  }

  /** Address space costs neither disk nor memory, so take plenty, or what a limit leaves. */
  private Env<DirectBuffer> map() {
    long fileSize = directory.resolve(DATA_FILE).toFile().length();
    boolean spansMap = SystemUtils.IS_OS_WINDOWS;
    if (spansMap && fileSize == 0) {
      createSparse();
    }
    EnvFlags[] flags =
        Stream.of(
                EnvFlags.MDB_NOTLS,
                writable ? null : EnvFlags.MDB_RDONLY_ENV,
                locked ? null : EnvFlags.MDB_NOLOCK)
            .filter(Objects::nonNull)
            .toArray(EnvFlags[]::new);
    for (long size = spansMap ? Math.max(LARGE_MAP, fileSize) : LARGE_MAP + 2 * fileSize;
        ;
        size /= 2) {
      try {
        return Env.create(DirectBufferProxy.PROXY_DB)
            .setMapSize(size & -SMALLEST_MAP)
            .setMaxReaders(MAX_READERS)
            .open(directory.toFile(), flags);
      } catch (LmdbNativeException e) {
        int outOfMemory = 12;
        if (e.getResultCode() != outOfMemory || size < 2 * SMALLEST_MAP) {
          throw e;
        }
      }
    }
  }

  /** On Windows, LMDB makes the file as long as the map, which only a sparse file can afford. */
  private void createSparse() {
    try {
      Files.newByteChannel(
              directory.resolve(DATA_FILE),
              StandardOpenOption.CREATE_NEW,
              StandardOpenOption.WRITE,
              StandardOpenOption.SPARSE)
          .close();
    } catch (FileAlreadyExistsException raced) {
      // Another process has made it, in the same way.
    } catch (IOException e) {
      throw QuadlogException.of("cannot create the store " + directory, e);
    }
  }

  /** Whether a restore or a compaction has made this environment a thing of the past. */
  public boolean isReplaced() {
    return Replacement.isUnderWay(directory)
        || !identity(directory).orElse(identity).equals(identity);
  }

  /** Throws if the data file is cut or garbled. The caller must hold a transaction. */
  void verifyPages() {
    Pages.verify(directory, env.stat().pageSize);
  }

  /** Begins a transaction. A writer waits here for any other, in whichever process. */
  public KeyValues begin(boolean write, Cancellation cancellation) {
    if (write) {
      awaitTurn(cancellation);
    }
    retain();
    try {
      if (write) {
        // Slots of readers that were killed would pin old pages for ever.
        env.readerCheck();
      }
      return new KeyValues(this, map, write ? env.txnWrite() : beginRead());
    } catch (LmdbException e) {
      end(write);
      throw failure(e);
    }
  }

  private void awaitTurn(Cancellation cancellation) {
    if (!writable) {
      throw new QuadlogException("cannot change the store " + directory + ": it is read-only");
    }
    if (writer.isHeldByCurrentThread()) {
      throw new IllegalStateException(
          "this thread has a write transaction open, and must make its changes in that");
    }
    try {
      while (!writer.tryLock(POLL_MILLIS, TimeUnit.MILLISECONDS)) {
        cancellation.check();
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new QuadlogException(QuadlogException.Blame.CANCELLATION, "interrupted", e);
    }
  }

  /** A transaction has ended. */
  void end(boolean write) {
    if (write) {
      writer.unlock();
    }
    release();
  }

  private Txn<DirectBuffer> beginRead() {
    try {
      return env.txnRead();
    } catch (Env.ReadersFullException e) {
      env.readerCheck();
      return env.txnRead();
    }
  }

  /** Whether a writer may have reused the pages of a snapshot that it did not know of. */
  boolean mayHaveOverwritten(LongSupplier transaction) {
    return !locked && env.info().lastTransactionId != transaction.getAsLong();
  }

  /** For one who has acquired it, keeps it open until one more {@link #release}. */
  public Environment retain() {
    synchronized (OPEN) {
      users++;
    }
    return this;
  }

  public void release() {
    synchronized (OPEN) {
      if (--users == 0) {
        OPEN.remove(directory, this);
        env.close();
      }
    }
  }

  public static QuadlogException corrupt(Path directory, String fault) {
    return new QuadlogException(
        QuadlogException.Blame.STORE,
        "the store %s is corrupt: %s; restore it from a backup".formatted(directory, fault),
        null);
  }

  QuadlogException failure(LmdbException cause) {
    return failure(directory, cause);
  }

  private static QuadlogException failure(Path directory, LmdbException cause) {
    int code = cause instanceof LmdbNativeException failed ? failed.getResultCode() : 0;
    String reason =
        switch (code) {
          // MDB_PAGE_NOTFOUND, MDB_CORRUPTED, MDB_VERSION_MISMATCH and MDB_INVALID.
          case -30797, -30796, -30794, -30793 ->
              throw corrupt(directory, DATA_FILE + " is not as LMDB wrote it");
          case -30790 -> "it has %s readers already".formatted(MAX_READERS);
          case -30792, -30785 -> "it has outgrown the address space that the system grants";
          // A short write, which is how a disk begins to be full, comes as EIO.
          case 5 -> "the disk is full, or has failed";
          case 27, 28, 122 -> "the disk is full, or a limit on its use is reached";
          case 13, 30 -> "permission denied";
          default -> String.valueOf(cause.getMessage());
        };
    return new QuadlogException(
        QuadlogException.Blame.STORE, "cannot use the store " + directory + ": " + reason, cause);
  }
}
