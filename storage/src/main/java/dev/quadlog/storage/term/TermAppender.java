package dev.quadlog.storage.term;

import dev.quadlog.storage.lmdb.ChecksumFraming;
import dev.quadlog.storage.lmdb.KeyValues;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.stream.LongStream;

/** Gives the next ids of one kind to new texts, and writes them as {@link TermPage}s. */
final class TermAppender {
  /** A 4 KiB page less LMDB's header, and the entry's header with a floor of one id. */
  private static final int PAGE_BYTES = 4080 - ChecksumFraming.HEADER_BYTES - Long.BYTES;

  private static final int MAX_SHARED = 255;

  private final KeyValues map;
  private final ByteArrayOutputStream entries = new ByteArrayOutputStream(PAGE_BYTES);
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
    long size = Short.BYTES * (starts.size() + 2L) + entries.size() + 1 + text.length - shared;
    if (size > PAGE_BYTES) {
      flush();
    }
    if (starts.isEmpty()) {
      first = text;
      shared = 0;
    }
    starts.add(entries.size());
    entries.write(shared);
    entries.write(text, shared, text.length - shared);
    return nextId++;
  }

  void flush() {
    if (starts.isEmpty()) {
      return;
    }
    ByteBuffer page = ByteBuffer.allocate(Short.BYTES * (1 + starts.size()) + entries.size());
    page.putShort((short) starts.size());
    starts.forEach(start -> page.putShort((short) start));
    map.put(
        TermPage.key(nextId - 1),
        page.put(entries.toByteArray()).array(),
        TermPage.key(nextId - starts.size()));
    starts.clear();
    entries.reset();
  }
}
