package dev.quadlog.storage.term;

import dev.quadlog.storage.lmdb.KeyValues;
import org.jspecify.annotations.Nullable;

/** Finds the page of an id for one thread, without a search of LMDB if it has been read before. */
final class PageCache {
  /** Ids that agree above this bit share a slot. Most pages have many times as many texts. */
  private static final int SLOT_SHIFT = 5;

  private static final int FIRST_SLOTS = 1 << 3;
  private static final int MAX_SLOTS = 1 << 17;

  /** Where pages are copies, the cache takes their bytes and not just their addresses. */
  private static final int MAX_SLOTS_OF_COPIES = 1 << 6;

  private final KeyValues map;

  /** Two for each slot, as the ids of a slot may straddle the end of a page. */
  private @Nullable TermPage[] pages = {};

  private long version = -1;
  private int misses;

  PageCache(KeyValues map) {
    this.map = map;
  }

  TermPage holding(long id) {
    if (version != map.version()) {
      version = map.version();
      pages = new TermPage[2 * FIRST_SLOTS];
      misses = 0;
    }
    int place = place(id);
    TermPage page = pages[place];
    if (page != null && page.holds(id)) {
      return page;
    }
    page = pages[place + 1];
    return page != null && page.holds(id) ? page : read(id);
  }

  private TermPage read(long id) {
    int slots = pages.length / 2;
    if (++misses > slots / 8 && slots < (map.copiesValues() ? MAX_SLOTS_OF_COPIES : MAX_SLOTS)) {
      pages = new TermPage[4 * pages.length];
    }
    TermPage page = TermPage.holding(id, map);
    long first = page.firstId();
    for (long slot = first >>> SLOT_SHIFT; slot <= page.lastId() >>> SLOT_SHIFT; slot++) {
      long start = slot << SLOT_SHIFT;
      pages[place(start) + (start < first ? 1 : 0)] = page;
    }
    return page;
  }

  /** Ids of a kind are dense, so the kind only shifts the start. */
  private int place(long id) {
    int slot = (int) (id >>> SLOT_SHIFT) + (int) (id >>> TermKind.SHIFT) * 40_503;
    return (2 * slot) & (pages.length - 1);
  }
}
