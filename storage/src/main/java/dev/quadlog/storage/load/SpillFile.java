package dev.quadlog.storage.load;

import dev.quadlog.common.QuadlogException;
import dev.quadlog.storage.relation.SortedTuples;
import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * Sorted runs, one after the other in a single file. POSIX systems unlink it as it opens, so not
 * even a killed process leaves it behind.
 */
final class SpillFile implements AutoCloseable {
  private static final int WRITE_BUFFER = 1 << 16;

  /** Where a run lies. */
  record Run(long start, long end) {}

  private final Path directory;
  private @Nullable FileChannel channel;

  SpillFile(Path directory) {
    this.directory = directory;
  }

  Run write(SortedTuples tuples, int arity) {
    try {
      FileChannel file = channel();
      long start = file.position();
      ByteBuffer buffer = ByteBuffer.allocate(WRITE_BUFFER);
      long[] tuple = new long[arity];
      while (tuples.next(tuple)) {
        if (buffer.remaining() < arity * Long.BYTES) {
          drain(buffer, file);
        }
        for (long value : tuple) {
          buffer.putLong(value);
        }
      }
      drain(buffer, file);
      return new Run(start, file.position());
    } catch (IOException e) {
      throw failure(e);
    }
  }

  /** Reads a run through a buffer of {@code bufferTuples}. */
  SortedTuples read(Run run, int arity, int bufferTuples) {
    ByteBuffer buffer = ByteBuffer.allocate(bufferTuples * arity * Long.BYTES).flip();
    return new SortedTuples() {
      private long position = run.start();

      @Override
      public boolean next(long[] tuple) {
        if (!buffer.hasRemaining()) {
          if (position == run.end()) {
            return false;
          }
          fill(
              buffer.clear().limit((int) Math.min(buffer.capacity(), run.end() - position)),
              position);
          position += buffer.limit();
        }
        for (int column = 0; column < arity; column++) {
          tuple[column] = buffer.getLong();
        }
        return true;
      }
    };
  }

  private void fill(ByteBuffer buffer, long position) {
    try {
      while (buffer.hasRemaining()) {
        if (channel().read(buffer, position + buffer.position()) < 0) {
          throw new EOFException();
        }
      }
      buffer.flip();
    } catch (IOException e) {
      throw failure(e);
    }
  }

  private static void drain(ByteBuffer buffer, FileChannel file) throws IOException {
    buffer.flip();
    while (buffer.hasRemaining()) {
      file.write(buffer);
    }
    buffer.clear();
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
    try {
      if (channel != null) {
        channel.close();
      }
    } catch (IOException e) {
      throw failure(e);
    }
  }
}
