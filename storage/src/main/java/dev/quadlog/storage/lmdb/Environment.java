package dev.quadlog.storage.lmdb;

import dev.quadlog.common.Cancellation;
import dev.quadlog.common.QuadlogException;
import dev.quadlog.common.StoreFiles;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.ReentrantLock;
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

  private static final long LARGE_MAP = 1L << 40;
  private static final long SMALLEST_MAP = 1L << 26;
  static final int MAX_READERS = 1024;
  private static final int POLL_MILLIS = 50;

  /**
   * All pages of a file up to this size are checked when it is opened, as that costs next to
   * nothing.
   */
  private static final long SMALL_FILE = 1 << 19;

  /** Global because it has to be: a second handle on one file would break LMDB's POSIX locks. */
  static final Map<Path, Environment> OPEN = new HashMap<>();

  /** Stands for this environment where a reference would keep its buffers alive. */
  final Object instance = new Object();

  private final Path directory;
  private final Env<DirectBuffer> env;
  private final Dbi<DirectBuffer> map;
  private final boolean writable;

  private final LockFile lock;

  /** What tells the data file from one that has replaced it. */
  private final Object identity;

  /** The writers of this JVM queue here, where they can be cancelled, and not in LMDB. */
  private final ReentrantLock writer = new ReentrantLock(true);

  final WriterThread writerThread = new WriterThread();

  /** Marks of the entries whose checksums were right lately. A lost update costs one more check. */
  final long[] verified = new long[1 << 15];

  /** Open stores and transactions. Guarded by {@link #OPEN}. */
  private int users;

  private Environment(Path directory, Optional<Object> before) {
    this.directory = directory;
    lock = new LockFile(directory);
    for (Environment other : OPEN.values()) {
      if (!other.directory.equals(directory) && lock.isSame(other.lock)) {
        throw new QuadlogException(
            QuadlogException.Blame.STORE,
            "cannot open the store %s: this process has its files open as %s already"
                .formatted(directory, other.directory),
            null);
      }
    }
    writable = lock.writable && Files.isWritable(before.isPresent() ? dataFile() : directory);
    env = map();
    identity = before.or(() -> StoreFiles.identity(dataFile())).orElse(this);
    StoreFiles.opened(identity);
    lock.opened();
    try (Txn<DirectBuffer> txn = beginRead()) {
      checkFile();
      map = env.openDbi(txn, null, null, false);
      txn.commit();
    } catch (RuntimeException e) {
      close();
      throw e;
    }
  }

  /** LMDB trusts its file. The caller must hold a transaction. */
  private void checkFile() {
    long length = dataLength();
    if (isReplaced()) {
      return;
    }
    Pages.verifyMetaPages(directory, env.stat().pageSize);
    // LMDB does not write pages at the end that it has freed again, so a short file may be whole.
    if (length < (env.info().lastPageNumber + 1) * env.stat().pageSize
        || (length <= SMALL_FILE && lock.writable)) {
      verifyPages();
    }
  }

  long dataLength() {
    return dataFile().toFile().length();
  }

  private Path dataFile() {
    return directory.resolve(StoreFiles.DATA);
  }

  private void close() {
    env.close();
    writerThread.close();
    lock.closed();
    StoreFiles.closed(identity);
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
            environment.close();
          }
          // The identity is read first, so that no replacement between it and the opening is
          // missed.
          Optional<Object> before = StoreFiles.identity(path.resolve(StoreFiles.DATA));
          Replacement.recover(path);
          environment = new Environment(path, before);
        }
        OPEN.put(path, environment);
        environment.users++;
        return environment;
      } catch (IOException e) {
        throw QuadlogException.of("cannot open the store " + directory, e);
      } catch (LmdbException e) {
        throw LmdbFailures.of(directory, e);
      }
    }
  }

  /** Address space costs neither disk nor memory, so take plenty, or what a limit leaves. */
  private Env<DirectBuffer> map() {
    long fileSize = dataFile().toFile().length();
    boolean spansMap = SystemUtils.IS_OS_WINDOWS;
    if (spansMap && fileSize == 0) {
      createSparse();
    }
    EnvFlags[] flags =
        Stream.of(
                EnvFlags.MDB_NOTLS,
                writable ? null : EnvFlags.MDB_RDONLY_ENV,
                lock.writable ? null : EnvFlags.MDB_NOLOCK)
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
              dataFile(),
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

  /** Whether a restore, a compaction or the loss of the lock file calls for a new environment. */
  public boolean isReplaced() {
    return hasOtherData() || hasLostLock();
  }

  private boolean hasOtherData() {
    return Replacement.isUnderWay(directory)
        || !StoreFiles.identity(dataFile()).orElse(identity).equals(identity);
  }

  /** Whether other processes may use the same data without knowing of this one. */
  private boolean hasLostLock() {
    // A replacement moves the data before it removes the lock, so the lock is looked at first.
    return lock.isLost() && StoreFiles.identity(dataFile()).filter(identity::equals).isPresent();
  }

  public boolean isWritable() {
    return writable;
  }

  /**
   * Whether writers know of this process's readers. They cannot if it may not write the lock file.
   */
  public boolean isLocked() {
    return lock.writable;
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
      return new KeyValues(this, map, write ? writerThread.call(env::txnWrite) : beginRead());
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

  /**
   * Throws if a writer that does not know of a snapshot may have reused its pages. The next commit
   * frees them, and LMDB takes them only after one more.
   */
  void checkNotOverwritten(long snapshot) {
    if (env.info().lastTransactionId > snapshot + 1) {
      throw new QuadlogException(
          QuadlogException.Blame.STORE,
          "the store %s changed while it was read without a place in its %s; try again"
              .formatted(directory, StoreFiles.LOCK),
          null);
    }
  }

  /** Likewise for a snapshot that had its place in a lock file which is gone by now. */
  void checkStillProtected(long snapshot) {
    if (lock.writable && env.info().lastTransactionId > snapshot + 1 && hasLostLock()) {
      checkNotOverwritten(snapshot);
    }
  }

  /** Throws if another process may have committed beside the open write transaction. */
  void checkStillExclusive() {
    if (hasLostLock()) {
      throw new QuadlogException(
          QuadlogException.Blame.STORE,
          "the file %s of the store %s was removed during the change, which is undone; try again"
              .formatted(StoreFiles.LOCK, directory),
          null);
    }
  }

  /** Gives back the disk that an open write transaction has taken, which is about to be undone. */
  void trim(long lengthBefore) {
    // The length is a second witness, since a damaged meta page may claim too few pages.
    long used = Math.max(lengthBefore, (env.info().lastPageNumber + 1) * env.stat().pageSize);
    if (!SystemUtils.IS_OS_WINDOWS && dataFile().toFile().length() > used) {
      try (FileChannel file = FileChannel.open(dataFile(), StandardOpenOption.WRITE)) {
        if (!isReplaced()) {
          file.truncate(used);
        }
      } catch (IOException e) {
        // The next changes use the space.
      }
    }
  }

  /** Likewise after a failed commit, which has freed LMDB's lock. */
  void trimAfterCommit(long lengthBefore) {
    try {
      writerThread.run(
          () -> {
            Txn<DirectBuffer> exclusive = env.txnWrite();
            try (exclusive) {
              trim(lengthBefore);
            }
          });
    } catch (LmdbException e) {
      // The commit's failure is the one to report.
    }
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
        close();
      }
    }
  }

  public static QuadlogException corrupt(Path directory, String fault) {
    return new QuadlogException(
        QuadlogException.Blame.STORE,
        "the store %s is corrupt: %s; restore it from a backup".formatted(directory, fault),
        null);
  }

  QuadlogException corrupt(String fault) {
    return corrupt(directory, fault);
  }

  QuadlogException failure(LmdbException cause) {
    return LmdbFailures.of(directory, cause);
  }
}
