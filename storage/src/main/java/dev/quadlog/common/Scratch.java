package dev.quadlog.common;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.LongBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.jspecify.annotations.Nullable;

/**
 * Room on disk for what an evaluation cannot keep in the heap: one temporary file, mapped into
 * memory, so that the system pages it. POSIX systems unlink it as it opens, so not even a killed
 * process leaves it behind.
 */
public final class Scratch {
  /** By default, the disk may take this many times the memory. */
  private static final int MEMORY_FACTOR = 16;

  private static final int SEGMENT_BYTES = 1 << 22;
  private static final int ZEROS_BYTES = 1 << 16;

  private final long limit;
  private final Queue<Runnable> beforeClear = new ConcurrentLinkedQueue<>();

  /** Parts of the file that were given back, by their length. Most are pages of tables. */
  private final Map<Integer, Deque<LongBuffer>> free = new HashMap<>();

  private @Nullable FileChannel file;
  private long size;
  private LongBuffer segment = LongBuffer.allocate(0);

  /** With a limit of 0 bytes, nothing spills. */
  public Scratch(long limit) {
    this.limit = limit;
  }

  public static long defaultLimit(long memoryLimit) {
    return Math.min(memoryLimit, Long.MAX_VALUE / MEMORY_FACTOR) * MEMORY_FACTOR;
  }

  boolean isAllowed() {
    return limit > 0;
  }

  /** Zeros, which are good until the next {@link #clear}. */
  public synchronized LongBuffer allocate(int longs) {
    Deque<LongBuffer> spare = free.get(longs);
    if (spare != null && !spare.isEmpty()) {
      LongBuffer part = spare.pop();
      for (int i = 0; i < longs; i++) {
        part.put(i, 0);
      }
      return part;
    }
    if (segment.remaining() < longs) {
      segment =
          extend(
              Math.max(
                  Math.min(SEGMENT_BYTES, limit / 16 & -Long.BYTES), (long) longs * Long.BYTES));
    }
    LongBuffer part = segment.slice(segment.position(), longs);
    segment.position(segment.position() + longs);
    return part;
  }

  /** Takes back a part that no thread will use again, before the next {@link #clear}. */
  public synchronized void recycle(LongBuffer part) {
    free.computeIfAbsent(part.capacity(), unused -> new ArrayDeque<>()).push(part);
  }

  private LongBuffer extend(long bytes) {
    if (size + bytes > limit) {
      throw new QuadlogException(
          QuadlogException.Blame.MEMORY,
          "the evaluation needs more than its memory and %s MiB on disk; narrow it, or allow more (JAVA_OPTS=-Xmx8g)"
              .formatted(limit >> 20),
          null);
    }
    Path directory = Path.of(System.getProperty("java.io.tmpdir"));
    try {
      if (file == null) {
        file =
            FileChannel.open(
                Files.createTempFile(directory, "quadlog", ".spill"),
                StandardOpenOption.READ,
                StandardOpenOption.WRITE,
                StandardOpenOption.DELETE_ON_CLOSE);
      }
      if (Files.getFileStore(directory).getUsableSpace() < size + 2 * bytes) {
        throw new IOException("that would take over half of its free space");
      }
      // Written first, so that a full disk is an error here and not a fault in the mapping.
      ByteBuffer zeros = ByteBuffer.allocate(ZEROS_BYTES);
      for (long done = 0; done < bytes; ) {
        done +=
            file.write(zeros.clear().limit((int) Math.min(ZEROS_BYTES, bytes - done)), size + done);
      }
      size += bytes;
      return file.map(FileChannel.MapMode.READ_WRITE, size - bytes, bytes)
          .order(ByteOrder.nativeOrder())
          .asLongBuffer();
    } catch (IOException e) {
      throw new QuadlogException(
          QuadlogException.Blame.MEMORY,
          "the evaluation needs more than its memory, and cannot spill to "
              + directory
              + ": "
              + e.getMessage(),
          e);
    }
  }

  /** Names what must happen before the next {@link #clear}, such as stopping threads that read. */
  public void beforeClear(Runnable action) {
    beforeClear.add(action);
  }

  /** Gives the disk back. */
  public void clear() {
    for (Runnable action = beforeClear.poll(); action != null; action = beforeClear.poll()) {
      action.run();
    }
    truncate();
  }

  private synchronized void truncate() {
    try (FileChannel old = file) {
      file = null;
      size = 0;
      free.clear();
      segment = LongBuffer.allocate(0);
      if (old != null) {
        // A mapping would keep the blocks until it is collected.
        old.truncate(0);
      }
    } catch (IOException mapped) {
      // Windows refuses, and frees the file with its mappings.
    }
  }
}
