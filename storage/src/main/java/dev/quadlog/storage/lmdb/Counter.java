package dev.quadlog.storage.lmdb;

import java.nio.ByteBuffer;

/** A stored source of numbers that are never given out twice. */
public enum Counter {
  RELATIONS(0),
  BLANK_NODES(1);

  private final byte code;

  Counter(int code) {
    this.code = (byte) code;
  }

  /** Takes {@code count} consecutive numbers and returns the first. */
  public long take(KeyValues map, long count) {
    byte[] key = Section.COUNTER.key(1).put(code).array();
    ByteBuffer stored = map.get(key);
    long first = stored == null ? 0 : stored.getLong();
    map.put(key, ByteBuffer.allocate(Long.BYTES).putLong(first + count).array());
    return first;
  }
}
