package dev.quadlog.storage.term;

import dev.quadlog.storage.lmdb.KeyValues;
import dev.quadlog.storage.lmdb.Section;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import org.agrona.concurrent.UnsafeBuffer;

/**
 * Reads the texts of consecutive ids of one kind, in place.
 *
 * <pre>
 * key    = last id:u64
 * page   = count:u16 start:u16* entry*      (big-endian; starts count from the first entry)
 * entry  = shared:u8 rest                   (shared: bytes in common with the page's first text)
 * </pre>
 *
 * <p>A page fills one LMDB overflow page. A longer text, of any length, has a page to itself.
 */
final class TermPage {
  private final KeyValues map;
  private final UnsafeBuffer data = new UnsafeBuffer();
  private long version = -1;
  private long firstId;
  private int count;

  TermPage(KeyValues map) {
    this.map = map;
  }

  static byte[] key(long lastId) {
    return Section.TERM_PAGE.key(Long.BYTES).putLong(lastId).array();
  }

  /** Moves to the page that holds {@code id}, if there is one. */
  boolean open(long id) {
    if (version == map.version() && holds(id)) {
      return true;
    }
    synchronized (map) {
      return map.ceiling(key(id)) && read() && holds(id);
    }
  }

  /** Moves to the last page of a kind, if it has any. */
  boolean openLast(TermKind kind) {
    synchronized (map) {
      return map.lower(key(kind.lastId())) && read() && TermKind.of(firstId) == kind;
    }
  }

  long firstId() {
    return firstId;
  }

  long lastId() {
    return firstId + count - 1;
  }

  byte[] text(long id) {
    int entry = (int) (id - firstId);
    int start = start(entry);
    int shared = Byte.toUnsignedInt(data.getByte(start));
    int rest = (entry + 1 < count ? start(entry + 1) : data.capacity()) - start - 1;
    byte[] text = new byte[shared + rest];
    data.getBytes(start(0) + 1, text, 0, shared);
    data.getBytes(start + 1, text, shared, rest);
    return text;
  }

  private boolean holds(long id) {
    return id >= firstId && id <= lastId();
  }

  private boolean read() {
    if (!map.keyStartsWith(Section.TERM_PAGE.key(0).array())) {
      return false;
    }
    map.viewValue(data);
    version = map.version();
    count = data.getShort(0, ByteOrder.BIG_ENDIAN);
    firstId = ByteBuffer.wrap(map.key()).getLong(1) - count + 1;
    return true;
  }

  private int start(int entry) {
    return Short.BYTES * (1 + count)
        + data.getShort(Short.BYTES * (1 + entry), ByteOrder.BIG_ENDIAN);
  }
}
