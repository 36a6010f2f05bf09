package dev.quadlog.storage.lmdb;

import dev.quadlog.common.Corruption;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.zip.CRC32C;
import org.agrona.DirectBuffer;

/**
 * The framing of format 2. A checksum finds damage in an entry that is read. A floor finds an entry
 * that a search has missed because of damage in LMDB's pages: the search then ends on an entry
 * whose floor is above the key that it sought.
 *
 * <pre>
 * entry = crc:u32 length:u32 shared:u16 rest:u16 floor value
 * </pre>
 *
 * <p>The CRC-32C covers the key and all that follows the CRC. The length is that of the whole
 * entry, so that a damaged size never leads outside the file. The floor is the first {@code shared}
 * bytes of the key, followed by {@code rest} bytes of its own.
 */
public final class ChecksumFraming implements Framing {
  /** What an entry takes beside its value and the bytes of its floor. */
  public static final int HEADER_BYTES = 12;

  private static final int LENGTH = 4;
  private static final int SHARED = 8;
  private static final int REST = 10;
  private static final int PIECE_BYTES = 4096;

  /**
   * The benchmark sets this property, to measure what the checks cost. Checksums are written all
   * the same.
   */
  private static final boolean SKIPS_CHECKS = Boolean.getBoolean("quadlog.bench.unchecked");

  private final CRC32C crc = new CRC32C();
  private byte[] piece = {};

  @Override
  public boolean isChecked() {
    return !SKIPS_CHECKS;
  }

  @Override
  public byte[] header(byte[] key, byte[] value, byte[] floor) {
    int mismatch = Arrays.mismatch(key, floor);
    int shared = mismatch < 0 ? floor.length : mismatch;
    int rest = floor.length - shared;
    ByteBuffer header = ByteBuffer.allocate(HEADER_BYTES + rest).position(LENGTH);
    header.putInt(header.capacity() + value.length).putShort((short) shared).putShort((short) rest);
    header.put(floor, shared, rest);
    crc.reset();
    crc.update(key);
    crc.update(header.position(LENGTH));
    crc.update(value);
    return header.putInt(0, (int) crc.getValue()).array();
  }

  @Override
  public void verify(DirectBuffer key, DirectBuffer stored) {
    if (key.capacity() > KeyValues.MAX_KEY
        || stored.capacity() < HEADER_BYTES
        || stored.getInt(LENGTH, ByteOrder.BIG_ENDIAN) != stored.capacity()) {
      throw new Corruption("an entry does not have its length");
    }
    crc.reset();
    update(key, 0);
    update(stored, LENGTH);
    if ((int) crc.getValue() != stored.getInt(0, ByteOrder.BIG_ENDIAN)) {
      throw new Corruption("an entry does not have its checksum");
    }
  }

  /** The JDK computes a checksum of arrays and of its own buffers only. */
  private void update(DirectBuffer bytes, int from) {
    if (piece.length < Math.min(PIECE_BYTES, bytes.capacity())) {
      piece = new byte[Math.min(PIECE_BYTES, 2 * bytes.capacity())];
    }
    for (int at = from, count; at < bytes.capacity(); at += count) {
      count = Math.min(piece.length, bytes.capacity() - at);
      bytes.getBytes(at, piece, 0, count);
      crc.update(piece, 0, count);
    }
  }

  @Override
  public int valueOffset(DirectBuffer stored) {
    return HEADER_BYTES + stored.getShort(REST, ByteOrder.BIG_ENDIAN);
  }

  @Override
  public byte[] floor(DirectBuffer key, DirectBuffer stored) {
    int shared = stored.getShort(SHARED, ByteOrder.BIG_ENDIAN);
    byte[] floor = new byte[shared + stored.getShort(REST, ByteOrder.BIG_ENDIAN)];
    key.getBytes(0, floor, 0, shared);
    stored.getBytes(HEADER_BYTES, floor, shared, floor.length - shared);
    return floor;
  }

  @Override
  public boolean covers(DirectBuffer key, DirectBuffer stored, byte[] sought) {
    int shared = stored.getShort(SHARED, ByteOrder.BIG_ENDIAN);
    int length = shared + stored.getShort(REST, ByteOrder.BIG_ENDIAN);
    for (int i = 0; i < Math.min(length, sought.length); i++) {
      byte own = i < shared ? key.getByte(i) : stored.getByte(HEADER_BYTES + i - shared);
      if (own != sought[i]) {
        return Byte.compareUnsigned(own, sought[i]) < 0;
      }
    }
    return length <= sought.length;
  }
}
