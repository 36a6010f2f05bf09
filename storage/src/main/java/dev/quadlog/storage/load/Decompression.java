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
public final class Decompression {
  private static final int SIGNATURE = 12;

  private Decompression() {}

  /**
   * The content of {@code stored}, through all its members; the stream itself if it is not
   * compressed.
   */
  public static BufferedInputStream open(BufferedInputStream stored) throws IOException {
    InputStream content = decompress(stored);
    return content.equals(stored) ? stored : new BufferedInputStream(content, 1 << 16);
  }

  private static InputStream decompress(BufferedInputStream in) throws IOException {
    in.mark(SIGNATURE);
    byte[] head = in.readNBytes(SIGNATURE);
    in.reset();
    if (GzipCompressorInputStream.matches(head, head.length)) {
      return new PaddedGzip(in);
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
