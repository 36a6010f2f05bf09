package dev.quadlog.storage.lmdb;

import java.nio.ByteBuffer;

/** The first byte of a key, which says what the entry holds. */
public enum Section {
  FORMAT(0),
  CATALOG(1),
  COUNTER(2),
  STATISTICS(3),
  TERM_PAGE(4),
  BLOCK(5);

  private final byte code;

  Section(int code) {
    this.code = (byte) code;
  }

  /** Starts a key of this section that has {@code length} more bytes, big-endian. */
  public ByteBuffer key(int length) {
    return ByteBuffer.allocate(1 + length).put(code);
  }
}
