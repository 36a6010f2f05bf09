package dev.quadlog.storage.load;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import org.apache.commons.compress.compressors.bzip2.BZip2CompressorInputStream;
import org.apache.commons.compress.compressors.gzip.GzipCompressorInputStream;
import org.apache.commons.compress.compressors.xz.XZCompressorInputStream;
import org.apache.commons.compress.compressors.zstandard.ZstdCompressorInputStream;
import org.apache.commons.compress.compressors.zstandard.ZstdUtils;

/** Recognises compressed input by its first bytes, whatever it is called. */
final class Decompression {
  private static final int SIGNATURE = 12;

  private Decompression() {}

  /** The content of {@code raw}, through all members of a concatenated archive. */
  static InputStream open(InputStream raw) throws IOException {
    InputStream in = new BufferedInputStream(raw, 1 << 16);
    in.mark(SIGNATURE);
    byte[] head = in.readNBytes(SIGNATURE);
    in.reset();
    if (GzipCompressorInputStream.matches(head, head.length)) {
      return GzipCompressorInputStream.builder()
          .setDecompressConcatenated(true)
          .setInputStream(in)
          .get();
    } else if (BZip2CompressorInputStream.matches(head, head.length)) {
      return new BZip2CompressorInputStream(in, true);
    } else if (XZCompressorInputStream.matches(head, head.length)) {
      return XZCompressorInputStream.builder()
          .setDecompressConcatenated(true)
          .setInputStream(in)
          .get();
    } else if (ZstdUtils.matches(head, head.length)) {
      return new ZstdCompressorInputStream(in);
    }
    return in;
  }
}
