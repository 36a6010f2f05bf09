package dev.quadlog.storage.term;

import dev.quadlog.common.Corruption;
import dev.quadlog.storage.lmdb.KeyValues;
import dev.quadlog.storage.lmdb.Section;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import org.agrona.concurrent.UnsafeBuffer;
import org.jspecify.annotations.Nullable;

/**
 * The texts of consecutive ids of one kind, read in place.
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
  private final UnsafeBuffer data = new UnsafeBuffer();
  private final long firstId;
  private final int count;
  private final int entries;

  /** The page at the position of the map. It is good until the map's version changes. */
  private TermPage(KeyValues map) {
    map.viewValue(data);
    count = data.getShort(0, ByteOrder.BIG_ENDIAN);
    entries = Short.BYTES * (1 + count);
    firstId = ByteBuffer.wrap(map.key()).getLong(1) - count + 1;
  }

  static byte[] key(long lastId) {
    return Section.TERM_PAGE.key(Long.BYTES).putLong(lastId).array();
  }

  /** The page that holds the text of an id, which must have one. */
  static TermPage holding(long id, KeyValues map) {
    synchronized (map) {
      TermPage page = map.covering(key(id)) ? at(map) : null;
      if (page == null || !page.holds(id)) {
        throw new Corruption("it has no term for the id " + id);
      }
      return page;
    }
  }

  /** The last page of a kind, or null if the kind has no texts. */
  static @Nullable TermPage last(TermKind kind, KeyValues map) {
    synchronized (map) {
      TermPage page = map.lower(key(kind.lastId())) ? at(map) : null;
      return page != null && kind.has(page.firstId) ? page : null;
    }
  }

  private static @Nullable TermPage at(KeyValues map) {
    return map.keyStartsWith(Section.TERM_PAGE.key(0).array()) ? new TermPage(map) : null;
  }

  long firstId() {
    return firstId;
  }

  long lastId() {
    return firstId + count - 1;
  }

  boolean holds(long id) {
    return id >= firstId && id <= lastId();
  }

  /** The length of a text in bytes. */
  int length(long id) {
    int entry = (int) (id - firstId);
    return shared(start(entry)) + start(entry + 1) - start(entry) - 1;
  }

  void copy(long id, byte[] target, int offset) {
    int entry = (int) (id - firstId);
    int start = start(entry);
    int shared = shared(start);
    data.getBytes(entries + 1, target, offset, shared);
    data.getBytes(start + 1, target, offset + shared, start(entry + 1) - start - 1);
  }

  byte[] text(long id) {
    byte[] text = new byte[length(id)];
    copy(id, text, 0);
    return text;
  }

  /** Compares the text of an id with another, as unsigned bytes. */
  int compare(long id, byte[] other) {
    int start = start((int) (id - firstId));
    int shared = shared(start);
    int length = length(id);
    for (int i = 0; i < Math.min(length, other.length); i++) {
      byte own = data.getByte(i < shared ? entries + 1 + i : start + 1 + i - shared);
      if (own != other[i]) {
        return Byte.compareUnsigned(own, other[i]);
      }
    }
    return Integer.compare(length, other.length);
  }

  private int shared(int start) {
    return Byte.toUnsignedInt(data.getByte(start));
  }

  private int start(int entry) {
    return entry == count
        ? data.capacity()
        : entries + data.getShort(Short.BYTES * (1 + entry), ByteOrder.BIG_ENDIAN);
  }
}
