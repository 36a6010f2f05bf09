package dev.quadlog.storage.term;

import static java.util.Objects.requireNonNull;

import dev.quadlog.common.Cancellation;
import dev.quadlog.common.Corruption;
import dev.quadlog.storage.lmdb.KeyValues;
import dev.quadlog.storage.lmdb.Section;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/**
 * The head of the dictionary: for each kind, one range of ids whose texts ascend. A directory leads
 * from a text to the page where it belongs.
 *
 * <pre>
 * (no more key)                     -> for each sortable kind, the first id of the range:u64, the id after it:u64
 * kind:u8 start of a page's last text -> the first id of the first such page:u64
 * </pre>
 */
final class SortedTexts {
  static final List<TermKind> KINDS =
      Arrays.stream(TermKind.values()).filter(TermKind::isSortable).toList();

  private static final int MAX_KEY_TEXT = 200;

  private final KeyValues map;

  /** Read when first needed. The readers of a snapshot share them. */
  private volatile long @Nullable [] bounds;

  SortedTexts(KeyValues map) {
    this.map = map;
  }

  /** The first id of the head, for any kind. */
  long first(TermKind kind) {
    return kind.isSortable() ? bounds()[2 * (kind.code() - TermKind.IRI.code())] : kind.id(0);
  }

  /** The id after the head. */
  long end(TermKind kind) {
    return kind.isSortable() ? bounds()[2 * (kind.code() - TermKind.IRI.code()) + 1] : kind.id(0);
  }

  private long[] bounds() {
    long[] known = bounds;
    if (known == null) {
      known = KINDS.stream().flatMapToLong(kind -> LongStream.of(kind.id(0), kind.id(0))).toArray();
      ByteBuffer stored = map.get(Section.TERM_DIRECTORY.key(0).array());
      if (stored != null) {
        stored.asLongBuffer().get(known);
      }
      bounds = known;
    }
    return known;
  }

  boolean contains(long id) {
    return id >= first(TermKind.of(id)) && id < end(TermKind.of(id));
  }

  long size() {
    long size = 0;
    for (TermKind kind : KINDS) {
      size += end(kind) - first(kind);
    }
    return size;
  }

  /** The id of a sorted text, or {@link TermIds#NONE}. */
  long find(TermText text, PageCache pages) {
    long id = ceiling(text.kind(), text.bytes(), pages);
    return id < end(text.kind()) && pages.holding(id).compare(id, text.bytes()) == 0
        ? id
        : TermIds.NONE;
  }

  /** The first sorted id whose text is not below the given one, or else the id after them all. */
  long ceiling(TermKind kind, byte[] text, PageCache pages) {
    long end = end(kind);
    long low = end == first(kind) ? end : startOfSearch(kind, text, end);
    if (low == end) {
      return end;
    }
    // The text belongs on this page, unless it is too long for the directory to tell.
    long high = text.length < MAX_KEY_TEXT ? Math.min(end, pages.holding(low).lastId()) : end;
    while (low < high) {
      long middle = low + (high - low) / 2;
      if (pages.holding(middle).compare(middle, text) < 0) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return low;
  }

  private long startOfSearch(TermKind kind, byte[] text, long end) {
    synchronized (map) {
      return map.ceiling(key(kind, text)) && map.keyStartsWith(key(kind, new byte[0]))
          ? ByteBuffer.wrap(map.value()).getLong()
          : end;
    }
  }

  private static byte[] key(TermKind kind, byte[] text) {
    int length = Math.min(MAX_KEY_TEXT, text.length);
    return Section.TERM_DIRECTORY
        .key(1 + length)
        .put((byte) kind.code())
        .put(text, 0, length)
        .array();
  }

  /** Makes the texts from some ids on the head, in the place of any other. They must ascend. */
  void replace(Map<TermKind, Long> firstIds) {
    map.deleteAll(Section.TERM_DIRECTORY.key(0).array());
    ByteBuffer stored = ByteBuffer.allocate(2 * KINDS.size() * Long.BYTES);
    for (TermKind kind : KINDS) {
      TermPage last = TermPage.last(kind, map);
      long end = last == null ? kind.id(0) : last.lastId() + 1;
      long first = requireNonNull(firstIds.get(kind));
      stored.putLong(first).putLong(end);
      byte[] floor = key(kind, new byte[0]);
      for (long id = first; id < end; ) {
        TermPage page = TermPage.holding(id, map);
        byte[] key = key(kind, page.text(page.lastId()));
        if (Arrays.compareUnsigned(floor, key) <= 0) {
          map.put(key, ByteBuffer.allocate(Long.BYTES).putLong(id).array(), floor);
          floor = KeyValues.after(key);
        }
        id = page.lastId() + 1;
      }
    }
    map.put(Section.TERM_DIRECTORY.key(0).array(), stored.array());
    bounds = null;
  }

  /** Throws unless the texts ascend, and the directory leads to the ends of each page. */
  void verify(PageCache pages, Cancellation cancellation) {
    for (TermKind kind : KINDS) {
      byte[] previous = null;
      for (long id = first(kind); id < end(kind); id++) {
        cancellation.check();
        TermPage page = pages.holding(id);
        byte[] text = page.text(id);
        if ((previous != null && Arrays.compareUnsigned(previous, text) >= 0)
            || ((id == page.firstId() || id == page.lastId())
                && ceiling(kind, text, pages) != id)) {
          throw new Corruption("the sorted texts of the dictionary are out of order");
        }
        previous = text;
      }
    }
  }
}
