package dev.quadlog.storage.lmdb;

import org.agrona.DirectBuffer;

/** What a format stores around the value of each entry. */
public interface Framing {
  /** Whether it has checksums, so that a reader can trust what it finds and what it misses. */
  boolean isChecked();

  /**
   * The bytes to store before a value.
   *
   * @param floor the least key of a range that ends in {@code key} and holds no other entry
   */
  byte[] header(byte[] key, byte[] value, byte[] floor);

  /** Throws unless an entry is as it was written. */
  void verify(DirectBuffer key, DirectBuffer stored);

  /** Where the value starts in the stored bytes. */
  int valueOffset(DirectBuffer stored);

  /** The floor of an entry. It is empty if the format has none. */
  byte[] floor(DirectBuffer key, DirectBuffer stored);

  /** Whether a key that is not above that of an entry is at least its floor. */
  boolean covers(DirectBuffer key, DirectBuffer stored, byte[] sought);
}
