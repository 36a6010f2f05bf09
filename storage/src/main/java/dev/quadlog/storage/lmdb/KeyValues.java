package dev.quadlog.storage.lmdb;

import java.nio.ByteBuffer;
import java.util.List;
import java.util.Optional;
import org.agrona.DirectBuffer;
import org.agrona.MutableDirectBuffer;
import org.agrona.concurrent.UnsafeBuffer;
import org.jspecify.annotations.Nullable;
import org.lmdbjava.Cursor;
import org.lmdbjava.Dbi;
import org.lmdbjava.GetOp;
import org.lmdbjava.LmdbException;
import org.lmdbjava.PutFlags;
import org.lmdbjava.Stat;
import org.lmdbjava.Txn;

/**
 * A transaction's view of the ordered map. Only the thread that began a write transaction writes,
 * commits and aborts.
 *
 * <p>There is one position, which {@link #ceiling}, {@link #lower} and {@link #next} move. Callers
 * keep keys, not cursors, so they have nothing to close. LMDB lets threads share a transaction only
 * if they take turns, so a reader that may have company holds this object's monitor from moving the
 * position until it has taken its view or copy. It decodes the view without the monitor.
 */
public final class KeyValues implements AutoCloseable {
  public static final int MAX_KEY = 511;

  /** How often a long transaction looks whether the lock file is still there. */
  private static final int MOVES_PER_LOOK = 1 << 10;

  private final Environment environment;
  private final Dbi<DirectBuffer> map;
  private final Txn<DirectBuffer> txn;
  private final Cursor<DirectBuffer> cursor;
  private final ByteBuffer keyMemory = ByteBuffer.allocateDirect(MAX_KEY);
  private final UnsafeBuffer keyView = new UnsafeBuffer();

  /**
   * A reader that writers do not know of takes copies, and has each confirmed before it is used.
   */
  private final boolean unprotected;

  /** The length of the data file when a write transaction began. */
  private final long lengthBefore;

  private int moves;

  private long version;
  private boolean closed;

  KeyValues(Environment environment, Dbi<DirectBuffer> map, Txn<DirectBuffer> txn) {
    this.environment = environment;
    this.map = map;
    this.txn = txn;
    unprotected = !environment.isLocked();
    lengthBefore = txn.isReadOnly() ? 0 : environment.dataLength();
    this.cursor = map.openCursor(txn);
  }

  /** Moves to the least key that is at least {@code key}, if there is one. */
  public boolean ceiling(byte[] key) {
    try {
      DirectBuffer sought = toNative(key);
      confirm();
      return confirmed(cursor.get(sought, GetOp.MDB_SET_RANGE));
    } catch (LmdbException e) {
      confirm();
      throw environment.failure(e);
    }
  }

  /** Moves to the greatest key below {@code key}, if there is one. */
  public boolean lower(byte[] key) {
    return confirmed(ceiling(key) ? cursor.prev() : cursor.last());
  }

  public boolean next() {
    confirm();
    return confirmed(cursor.next());
  }

  private void confirm() {
    if (unprotected) {
      environment.checkNotOverwritten(txn.getId());
    } else if (++moves % MOVES_PER_LOOK == 0) {
      if (txn.isReadOnly()) {
        environment.checkStillProtected(txn.getId());
      } else {
        environment.checkStillExclusive();
      }
    }
  }

  private <T> T confirmed(T result) {
    confirm();
    return result;
  }

  public boolean keyStartsWith(byte[] prefix) {
    DirectBuffer key = cursor.key();
    boolean same = key.capacity() >= prefix.length;
    for (int i = 0; same && i < prefix.length; i++) {
      same = key.getByte(i) == prefix[i];
    }
    return confirmed(same);
  }

  public byte[] key() {
    return copy(cursor.key());
  }

  public byte[] value() {
    return copy(cursor.val());
  }

  /** The bytes of the pages that this state needs. The rest of the file waits to be used again. */
  public long bytesInUse() {
    Stat stat = map.stat(txn);
    return (stat.branchPages + stat.leafPages + stat.overflowPages) * stat.pageSize;
  }

  /** Throws if the data file is cut or garbled. */
  public void verifyPages() {
    try {
      environment.verifyPages();
    } finally {
      confirm();
    }
  }

  /** Points {@code view} at the mapped value, which is good while {@link #version} stays. */
  public void viewValue(DirectBuffer view) {
    if (unprotected) {
      view.wrap(value());
    } else {
      view.wrap(cursor.val());
    }
  }

  /** A copy of the value under exactly {@code key}. */
  public synchronized @Nullable ByteBuffer get(byte[] key) {
    boolean found = ceiling(key) && cursor.key().capacity() == key.length && keyStartsWith(key);
    return found ? ByteBuffer.wrap(copy(cursor.val())) : null;
  }

  public void put(byte[] key, byte[] value) {
    write(key, value);
  }

  /** Puts a key above all others, which fills the pages. */
  public void append(byte[] key, byte[] value) {
    write(key, value, PutFlags.MDB_APPEND);
  }

  private void write(byte[] key, byte[] value, PutFlags... flags) {
    version++;
    confirm();
    try {
      ((MutableDirectBuffer) map.reserve(txn, toNative(key), value.length, flags))
          .putBytes(0, value);
    } catch (LmdbException e) {
      throw environment.failure(e);
    }
  }

  public void delete(byte[] key) {
    version++;
    try {
      map.delete(txn, toNative(key));
    } catch (LmdbException e) {
      throw environment.failure(e);
    }
  }

  public void deleteAll(byte[] prefix) {
    while (ceiling(prefix) && keyStartsWith(prefix)) {
      delete(key());
    }
  }

  /** Changes whenever mapped values may have moved: at each write, and at the end. */
  public long version() {
    return version;
  }

  /** Returns once the changes are on disk, and ends the transaction. */
  public void commit() {
    checkOpen();
    environment.checkStillExclusive();
    try {
      cursor.close();
      environment.writerThread.run(txn::commit);
    } catch (LmdbException e) {
      // LMDB frees a transaction whose commit fails; aborting it too would free it twice.
      environment.trimAfterCommit(lengthBefore);
      end();
      throw environment.failure(e);
    }
    txn.close();
    end();
  }

  @Override
  public void close() {
    if (closed) {
      return;
    }
    try {
      if (txn.isReadOnly()) {
        environment.checkStillProtected(txn.getId());
      } else {
        environment.trim(lengthBefore);
      }
    } finally {
      cursor.close();
      if (txn.isReadOnly()) {
        txn.close();
      } else {
        environment.writerThread.run(txn::close);
      }
      end();
    }
  }

  private void end() {
    closed = true;
    version++;
    environment.end(!txn.isReadOnly());
  }

  private void checkOpen() {
    if (closed) {
      throw new IllegalStateException("the transaction has ended");
    }
  }

  private DirectBuffer toNative(byte[] key) {
    checkOpen();
    keyMemory.put(0, key);
    keyView.wrap(keyMemory, 0, key.length);
    return keyView;
  }

  private byte[] copy(DirectBuffer buffer) {
    byte[] bytes = new byte[buffer.capacity()];
    buffer.getBytes(0, bytes);
    return confirmed(bytes);
  }

  /** Equal for readers of one commit. A writer's state changes, so it has none. */
  public Optional<Object> commitRead() {
    return txn.isReadOnly()
        ? Optional.of(List.of(environment.instance, txn.getId()))
        : Optional.empty();
  }
}
