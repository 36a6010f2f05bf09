package dev.quadlog.storage.load;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import org.apache.commons.compress.compressors.gzip.GzipCompressorInputStream;
import org.jspecify.annotations.Nullable;

/** The members of a gzip file, which may be padded with zeros, as on a tape or a block device. */
final class PaddedGzip extends InputStream {
  private final BufferedInputStream stored;
  private @Nullable InputStream member;

  PaddedGzip(BufferedInputStream stored) throws IOException {
    this.stored = stored;
    member = nextMember();
  }

  /** A member that is read by itself leaves a stream that supports marks just behind its end. */
  private @Nullable InputStream nextMember() throws IOException {
    int first;
    do {
      stored.mark(1);
      first = stored.read();
    } while (first == 0);
    stored.reset();
    return first < 0 ? null : GzipCompressorInputStream.builder().setInputStream(stored).get();
  }

  @Override
  public int read() throws IOException {
    byte[] one = new byte[1];
    return read(one, 0, 1) < 0 ? -1 : one[0] & 0xFF;
  }

  @Override
  public int read(byte[] target, int offset, int length) throws IOException {
    for (; member != null; member = nextMember()) {
      int count = member.read(target, offset, length);
      if (count >= 0) {
        return count;
      }
    }
    return -1;
  }

  @Override
  public void close() throws IOException {
    try (stored) {
      if (member != null) {
        member.close();
      }
    }
  }
}
