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
    long first = next(map);
    map.put(key(), ByteBuffer.allocate(Long.BYTES).putLong(first + count).array());
    return first;
  }

  /** The number that would be taken next. */
  public long next(KeyValues map) {
    ByteBuffer stored = map.get(key());
    return stored == null ? 0 : stored.getLong();
  }

  private byte[] key() {
    return Section.COUNTER.key(1).put(code).array();
  }
}
