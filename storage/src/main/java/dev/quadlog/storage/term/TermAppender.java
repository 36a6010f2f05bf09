package dev.quadlog.storage.term;

import dev.quadlog.storage.lmdb.ChecksumFraming;
import dev.quadlog.storage.lmdb.KeyValues;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.LongStream;

/** Gives the next ids of one kind to new texts, and writes them as {@link TermPage}s. */
final class TermAppender {
  /** A 4 KiB page less LMDB's header, and less the entry's header with a floor of one id. */
  private static final int PAGE_BYTES = 4080 - ChecksumFraming.HEADER_BYTES - Long.BYTES;

  private static final int MAX_SHARED = 255;

  private final KeyValues map;
  private final TextBuffer entries = new TextBuffer();
  private final IntArrayList starts = new IntArrayList();
  private byte[] first = new byte[0];
  private long nextId;

  TermAppender(KeyValues map, TermKind kind) {
    this.map = map;
    nextId = kind.id(0);
    TermPage last = TermPage.last(kind, map);
    if (last != null) {
      List<byte[]> texts =
          LongStream.rangeClosed(last.firstId(), last.lastId()).mapToObj(last::text).toList();
      map.delete(TermPage.key(last.lastId()));
      nextId = last.firstId();
      texts.forEach(this::append);
    }
  }

  long append(byte[] text) {
    int mismatch = Arrays.mismatch(first, text);
    int shared = Math.min(MAX_SHARED, mismatch < 0 ? text.length : mismatch);
    if (Short.BYTES * (starts.size() + 2L) + entries.size() + 1 + text.length - shared
        > PAGE_BYTES) {
      flush();
    }
    if (starts.isEmpty()) {
      first = text;
      shared = 0;
    }
    int start = entries.extend(1 + text.length - shared);
    starts.add(start);
    entries.bytes()[start] = (byte) shared;
    System.arraycopy(text, shared, entries.bytes(), start + 1, text.length - shared);
    return nextId++;
  }

  void flush() {
    int count = starts.size();
    if (count == 0) {
      return;
    }
    byte[] page = new byte[Short.BYTES * (1 + count) + entries.size()];
    for (int i = 0; i <= count; i++) {
      int number = i == 0 ? count : starts.getInt(i - 1);
      page[2 * i] = (byte) (number >>> Byte.SIZE);
      page[2 * i + 1] = (byte) number;
    }
    System.arraycopy(entries.bytes(), 0, page, page.length - entries.size(), entries.size());
    map.put(TermPage.key(nextId - 1), page, TermPage.key(nextId - count));
    starts.clear();
    entries.clear();
  }
}
