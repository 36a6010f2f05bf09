package dev.quadlog.storage;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.github.luben.zstd.ZstdIOException;
import com.github.luben.zstd.ZstdInputStream;
import com.github.luben.zstd.ZstdOutputStream;
import dev.quadlog.common.Cancellation;
import dev.quadlog.common.QuadlogException;
import dev.quadlog.storage.lmdb.KeyValues;
import dev.quadlog.storage.lmdb.Section;
import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.StreamCorruptedException;
import java.security.DigestInputStream;
import java.security.DigestOutputStream;
import java.security.MessageDigest;
import java.util.Arrays;
import org.apache.commons.codec.digest.DigestUtils;

/**
 * All entries of a store as one stream.
 *
 * <pre>
 * file    = "Quadlog backup\n" format:u32 chunk* 0:u32 sha256     the digest is of all before it
 * chunk   = length:u32 bytes                                      together, one Zstandard frame
 * content = (length:u16 key length:u32 value)* 0:u16              in the order of the keys
 * </pre>
 */
final class BackupFile {
  private static final byte[] MAGIC = "Quadlog backup\n".getBytes(UTF_8);
  private static final int CHUNK = 1 << 16;

  private BackupFile() {}

  static void write(Snapshot snapshot, OutputStream target, Cancellation cancellation)
      throws IOException {
    MessageDigest digest = DigestUtils.getSha256Digest();
    DataOutputStream file = new DataOutputStream(new DigestOutputStream(target, digest));
    file.write(MAGIC);
    file.writeInt(snapshot.format());
    KeyValues map = snapshot.map;
    try (DataOutputStream out =
        new DataOutputStream(
            new BufferedOutputStream(new ZstdOutputStream(new ChunkWriter(file)), CHUNK))) {
      for (boolean more = map.ceiling(Section.FORMAT.key(0).array()); more; more = map.next()) {
        cancellation.check();
        byte[] key = map.key();
        byte[] value = map.storedValue();
        out.writeShort(key.length);
        out.write(key);
        out.writeInt(value.length);
        out.write(value);
      }
      out.writeShort(0);
    }
    file.writeInt(0);
    target.write(digest.digest());
    target.flush();
  }

  /** Fills an empty map, which must be thrown away if this throws. */
  static void read(String name, InputStream source, KeyValues map, Cancellation cancellation)
      throws IOException {
    MessageDigest digest = DigestUtils.getSha256Digest();
    DataInputStream file = new DataInputStream(new DigestInputStream(source, digest));
    byte[] magic = file.readNBytes(MAGIC.length);
    if (magic.length == 0 || !Arrays.equals(magic, 0, magic.length, MAGIC, 0, magic.length)) {
      throw new QuadlogException(name + " is not a Quadlog backup");
    }
    try {
      Format.checkVersion(file.readInt(), "the backup " + name);
      try (DataInputStream in =
          new DataInputStream(
              new BufferedInputStream(new ZstdInputStream(new ChunkReader(file)), CHUNK))) {
        readEntries(in, map, cancellation);
      }
      byte[] expected = digest.digest();
      byte[] found = new byte[expected.length];
      file.readFully(found);
      if (!Arrays.equals(found, expected) || file.read() >= 0) {
        throw new StreamCorruptedException();
      }
    } catch (EOFException e) {
      throw new QuadlogException("the backup " + name + " is corrupt: it is cut short", e);
    } catch (StreamCorruptedException | ZstdIOException e) {
      throw new QuadlogException(
          "the backup " + name + " is corrupt: it is not as it was written", e);
    }
  }

  private static void readEntries(DataInputStream in, KeyValues map, Cancellation cancellation)
      throws IOException {
    byte[] last = new byte[0];
    for (int length = in.readUnsignedShort(); length > 0; length = in.readUnsignedShort()) {
      cancellation.check();
      byte[] key = in.readNBytes(length);
      int size = in.readInt();
      if (size < 0 || length > KeyValues.MAX_KEY || Arrays.compareUnsigned(last, key) >= 0) {
        throw new StreamCorruptedException();
      }
      map.append(key, in.readNBytes(size));
      last = key;
    }
    if (in.read() >= 0) {
      throw new StreamCorruptedException();
    }
  }

  /** Chunks show where the compressed part ends, without a seek. Closing leaves the file open. */
  private static final class ChunkWriter extends OutputStream {
    private final DataOutputStream file;

    ChunkWriter(DataOutputStream file) {
      this.file = file;
    }

    @Override
    public void write(int value) throws IOException {
      write(new byte[] {(byte) value}, 0, 1);
    }

    @Override
    public void write(byte[] bytes, int offset, int length) throws IOException {
      if (length > 0) {
        file.writeInt(length);
        file.write(bytes, offset, length);
      }
    }
  }

  private static final class ChunkReader extends InputStream {
    private final DataInputStream file;
    private int left;
    private boolean ended;

    ChunkReader(DataInputStream file) {
      this.file = file;
    }

    @Override
    public int read() throws IOException {
      byte[] one = new byte[1];
      return read(one, 0, 1) < 0 ? -1 : Byte.toUnsignedInt(one[0]);
    }

    @Override
    public int read(byte[] bytes, int offset, int length) throws IOException {
      if (left == 0 && !ended) {
        left = file.readInt();
        ended = left == 0;
      }
      if (left < 0) {
        throw new StreamCorruptedException();
      }
      int count = Math.min(length, left);
      file.readFully(bytes, offset, count);
      left -= count;
      return ended ? -1 : count;
    }
  }
}
