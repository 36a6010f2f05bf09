package dev.quadlog.storage.lmdb;

import org.agrona.DirectBuffer;

/** Values that are stored as they are. A transaction starts so, until its format is known. */
public final class PlainFraming implements Framing {
  private static final byte[] NOTHING = {};

  @Override
  public boolean isChecked() {
    return false;
  }

  @Override
  public byte[] header(byte[] key, byte[] value, byte[] floor) {
    return NOTHING;
  }

  @Override
  public void verify(DirectBuffer key, DirectBuffer stored) {}

  @Override
  public int valueOffset(DirectBuffer stored) {
    return 0;
  }

  @Override
  public byte[] floor(DirectBuffer key, DirectBuffer stored) {
    return NOTHING;
  }

  @Override
  public boolean covers(DirectBuffer key, DirectBuffer stored, byte[] sought) {
    return true;
  }
}
