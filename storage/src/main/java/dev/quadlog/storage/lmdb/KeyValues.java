package dev.quadlog.storage.lmdb;

import dev.quadlog.common.Corruption;
import it.unimi.dsi.fastutil.HashCommon;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.ThreadLocalRandom;
import org.agrona.DirectBuffer;
import org.agrona.MutableDirectBuffer;
import org.agrona.concurrent.UnsafeBuffer;
import org.jspecify.annotations.Nullable;
import org.lmdbjava.Cursor;
import org.lmdbjava.Dbi;
import org.lmdbjava.GetOp;
import org.lmdbjava.LmdbException;
import org.lmdbjava.PutFlags;
import org.lmdbjava.SeekOp;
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

  private static final Framing UNFRAMED = new PlainFraming();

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

  /** With the version, it tells this state of the map from all others. */
  private final long state;

  private Framing framing = new PlainFraming();

  private int moves;

  private long version;
  private boolean closed;

  KeyValues(Environment environment, Dbi<DirectBuffer> map, Txn<DirectBuffer> txn) {
    this.environment = environment;
    this.map = map;
    this.txn = txn;
    unprotected = !environment.isLocked();
    lengthBefore = txn.isReadOnly() ? 0 : environment.dataLength();
    state = txn.isReadOnly() ? txn.getId() << 1 : ThreadLocalRandom.current().nextLong();
    this.cursor = map.openCursor(txn);
  }

  /** Sets how the entries are framed from now on. The entry that names the format never is. */
  public void use(Framing other) {
    framing = other;
  }

  /** The least key above the given one. */
  public static byte[] after(byte[] key) {
    return Arrays.copyOf(key, key.length + 1);
  }

  public boolean isEmpty() {
    return map.stat(txn).entries == 0;
  }

  /** Moves to the least key that is at least {@code key}, if there is one. */
  public boolean ceiling(byte[] key) {
    boolean found = seek(key);
    if (framing.isChecked() && !isProven(found, key)) {
      // Damage can mislead a search, so the entry before must be sound and below the key.
      require(found && move(SeekOp.MDB_PREV) && isBelow(cursor.key(), key));
      move(SeekOp.MDB_NEXT);
    }
    return found;
  }

  /** As {@link #ceiling}, for a key that the floors of a sound store leave no gap for. */
  public boolean covering(byte[] key) {
    boolean found = seek(key);
    require(!framing.isChecked() || isProven(found, key));
    return found;
  }

  /** Moves to the greatest key below {@code key}, if there is one. */
  public boolean lower(byte[] key) {
    return move(ceiling(key) ? SeekOp.MDB_PREV : SeekOp.MDB_LAST);
  }

  public boolean next() {
    return move(SeekOp.MDB_NEXT);
  }

  /** Whether the entry at the position shows by itself that a search has missed no other. */
  private boolean isProven(boolean found, byte[] key) {
    require(found && !isBelow(cursor.key(), key));
    return confirmed(framing().covers(cursor.key(), cursor.val(), key));
  }

  private static boolean isBelow(DirectBuffer found, byte[] key) {
    int length = Math.min(found.capacity(), key.length);
    for (int i = 0; i < length; i++) {
      if (found.getByte(i) != key[i]) {
        return Byte.compareUnsigned(found.getByte(i), key[i]) < 0;
      }
    }
    return found.capacity() < key.length;
  }

  private void require(boolean sound) {
    if (!confirmed(sound)) {
      throw environment.corrupt("an entry is missing or out of place");
    }
  }

  private boolean seek(byte[] key) {
    try {
      DirectBuffer sought = toNative(key);
      confirm();
      return verified(cursor.get(sought, GetOp.MDB_SET_RANGE));
    } catch (LmdbException e) {
      confirm();
      throw environment.failure(e);
    }
  }

  private boolean move(SeekOp step) {
    try {
      confirm();
      return verified(cursor.seek(step));
    } catch (LmdbException e) {
      confirm();
      throw environment.failure(e);
    }
  }

  /** Checks the entry at a new position, unless this process has done so in the same state. */
  private boolean verified(boolean found) {
    if (found && framing().isChecked()) {
      DirectBuffer stored = cursor.val();
      long place = stored.addressOffset() + 31 * cursor.key().addressOffset();
      long mark = place ^ HashCommon.murmurHash3(state + version);
      int slot = (int) HashCommon.murmurHash3(place) & (environment.verified.length - 1);
      if (environment.verified[slot] != mark) {
        try {
          framing.verify(cursor.key(), stored);
        } catch (Corruption e) {
          confirm();
          throw environment.corrupt(e.fault());
        }
        environment.verified[slot] = mark;
      }
    }
    return confirmed(found);
  }

  /** The framing of the entry at the position. */
  private Framing framing() {
    DirectBuffer key = cursor.key();
    return key.capacity() == 1 && key.getByte(0) == 0 ? UNFRAMED : framing;
  }

  /** The least key of the range that the entry at the position is alone in. */
  public byte[] floor() {
    return confirmed(framing().floor(cursor.key(), cursor.val()));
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
    return copy(cursor.key(), 0);
  }

  public byte[] value() {
    return copy(cursor.val(), framing().valueOffset(cursor.val()));
  }

  /** The value with its framing, as {@link #append} takes it. */
  public byte[] storedValue() {
    return copy(cursor.val(), 0);
  }

  /** Whether {@link #viewValue} takes a copy. */
  public boolean copiesValues() {
    return unprotected;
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
      int offset = framing().valueOffset(cursor.val());
      view.wrap(cursor.val(), offset, cursor.val().capacity() - offset);
    }
  }

  /** A copy of the value under exactly {@code key}. */
  public synchronized @Nullable ByteBuffer get(byte[] key) {
    boolean found = ceiling(key) && cursor.key().capacity() == key.length && keyStartsWith(key);
    return found ? ByteBuffer.wrap(value()) : null;
  }

  public void put(byte[] key, byte[] value) {
    put(key, value, key);
  }

  /** Puts an entry that has all keys from {@code floor} up to its own to itself. */
  public void put(byte[] key, byte[] value, byte[] floor) {
    write(key, framing.header(key, value, floor), value);
  }

  /** Puts a {@link #storedValue} under a key above all others, which fills the pages. */
  public void append(byte[] key, byte[] stored) {
    write(key, new byte[0], stored, PutFlags.MDB_APPEND);
  }

  private void write(byte[] key, byte[] header, byte[] value, PutFlags... flags) {
    version++;
    confirm();
    try {
      MutableDirectBuffer room =
          (MutableDirectBuffer)
              map.reserve(txn, toNative(key), header.length + value.length, flags);
      room.putBytes(0, header);
      room.putBytes(header.length, value);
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

  private byte[] copy(DirectBuffer buffer, int from) {
    byte[] bytes = new byte[buffer.capacity() - from];
    buffer.getBytes(from, bytes);
    return confirmed(bytes);
  }

  /** Equal for readers of one commit. A writer's state changes, so it has none. */
  public Optional<Object> commitRead() {
    return txn.isReadOnly()
        ? Optional.of(List.of(environment.instance, txn.getId()))
        : Optional.empty();
  }
}
