package dev.quadlog.common;

import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.MappedByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.function.LongUnaryOperator;
import org.agrona.IoUtil;
import org.jspecify.annotations.Nullable;

/**
 * A temporary file for what a load or a compaction sorts, as regions that follow each other. POSIX
 * systems unlink it as it opens, so not even a killed process leaves it behind.
 */
public final class SpillFile implements AutoCloseable {
  private static final int BUFFER_BYTES = 1 << 15;

  /** A mapping holds at most this power of two of longs. */
  private static final int MAPPING_SHIFT = 27;

  /** A part of the file. */
  public record Region(long start, long end) {}

  private final Path directory;
  private final List<MappedByteBuffer> mappings = new ArrayList<>();
  private @Nullable FileChannel channel;
  private long length;

  /** The file is made when it is first written. */
  public SpillFile(Path directory) {
    this.directory = directory;
  }

  /** Starts a region at the end. It must be finished before the next one is started or reserved. */
  public Writer append() {
    return new Writer(length);
  }

  /** Sets a region aside, to be written later. */
  public Region reserve(long bytes) {
    length += bytes;
    return new Region(length - bytes, length);
  }

  public Writer write(Region reserved) {
    return new Writer(reserved.start());
  }

  public Reader read(Region region) {
    return new Reader(region);
  }

  /** The longs of a region by their numbers, for as long as the file is open. */
  public LongUnaryOperator map(Region region) {
    int first = mappings.size();
    long step = (long) Long.BYTES << MAPPING_SHIFT;
    try {
      for (long start = region.start(); start < region.end(); start += step) {
        long size = Math.min(step, region.end() - start);
        mappings.add(channel().map(FileChannel.MapMode.READ_ONLY, start, size));
      }
    } catch (IOException e) {
      throw failure(e);
    }
    return number ->
        mappings
            .get(first + (int) (number >>> MAPPING_SHIFT))
            .getLong((int) (number * Long.BYTES % step));
  }

  /** Fills a region from its start. */
  public final class Writer {
    private final ByteBuffer buffer = ByteBuffer.allocate(BUFFER_BYTES);
    private final long start;
    private long position;

    private Writer(long start) {
      this.start = start;
      position = start;
    }

    public void putInt(int value) {
      room(Integer.BYTES).putInt(value);
    }

    public void putLong(long value) {
      room(Long.BYTES).putLong(value);
    }

    /** Writes the length, and then the bytes. */
    public void putBytes(byte[] bytes) {
      putInt(bytes.length);
      for (int done = 0, count; done < bytes.length; done += count) {
        count = Math.min(bytes.length - done, room(1).remaining());
        buffer.put(bytes, done, count);
      }
    }

    public Region finish() {
      room(BUFFER_BYTES);
      length = Math.max(length, position);
      return new Region(start, position);
    }

    private ByteBuffer room(int bytes) {
      if (buffer.remaining() < bytes) {
        try {
          for (buffer.flip(); buffer.hasRemaining(); ) {
            position += channel().write(buffer, position);
          }
        } catch (IOException e) {
          throw failure(e);
        }
        buffer.clear();
      }
      return buffer;
    }
  }

  /** Reads what a {@link Writer} has put into a region. */
  public final class Reader {
    private final ByteBuffer buffer = ByteBuffer.allocate(BUFFER_BYTES).flip();
    private final long end;
    private long position;

    private Reader(Region region) {
      position = region.start();
      end = region.end();
    }

    public boolean hasMore() {
      return buffer.hasRemaining() || position < end;
    }

    public int getInt() {
      return available(Integer.BYTES).getInt();
    }

    public long getLong() {
      return available(Long.BYTES).getLong();
    }

    public byte[] getBytes() {
      byte[] bytes = new byte[getInt()];
      for (int done = 0, count; done < bytes.length; done += count) {
        count = Math.min(bytes.length - done, available(1).remaining());
        buffer.get(bytes, done, count);
      }
      return bytes;
    }

    private ByteBuffer available(int bytes) {
      try {
        while (buffer.remaining() < bytes) {
          buffer.compact().limit((int) Math.min(BUFFER_BYTES, buffer.position() + end - position));
          int count = channel().read(buffer, position);
          if (count <= 0) {
            throw new EOFException();
          }
          position += count;
          buffer.flip();
        }
        return buffer;
      } catch (IOException e) {
        throw failure(e);
      }
    }
  }

  private FileChannel channel() throws IOException {
    if (channel == null) {
      channel =
          FileChannel.open(
              directory.resolve("load-" + UUID.randomUUID() + ".tmp"),
              StandardOpenOption.CREATE_NEW,
              StandardOpenOption.READ,
              StandardOpenOption.WRITE,
              StandardOpenOption.DELETE_ON_CLOSE);
    }
    return channel;
  }

  private QuadlogException failure(IOException cause) {
    return QuadlogException.of("cannot use a temporary file in " + directory, cause);
  }

  @Override
  public void close() {
    mappings.forEach(IoUtil::unmap);
    mappings.clear();
    try {
      if (channel != null) {
        channel.close();
      }
    } catch (IOException e) {
      throw failure(e);
    }
  }
}
