package dev.quadlog.storage.lmdb;

import dev.quadlog.common.QuadlogException;
import dev.quadlog.common.StoreFiles;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.util.BitSet;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;

/**
 * Walks LMDB's trees with plain reads. LMDB itself trusts its file, and takes the process down with
 * it when a page is missing or garbled. The layout is that of LMDB 0.9 on a 64-bit machine.
 */
final class Pages {
  private static final int HEADER = 16;
  private static final int FLAGS = 10;
  private static final int LOWER = 12;
  private static final int NODE = 8;
  private static final int BRANCH = 1;
  private static final int LEAF = 2;
  private static final int OVERFLOW = 4;
  private static final int BIG_DATA = 1;
  private static final int MAX_DEPTH = 32;

  /** Places in a meta page. The roots are those of the free list and of the data. */
  private static final int FREE_ROOT = 80;

  private static final int DATA_ROOT = 128;

  private static final int LAST_PAGE = 136;
  private static final int TRANSACTION = 144;

  private final Path directory;
  private final FileChannel file;
  private final int pageSize;
  private final BitSet seen = new BitSet();
  private long lastPage;
  private long lastCommit;

  /** Whether the tree at hand is the free list, whose values name pages that no tree may use. */
  private boolean inFreeList;

  private Pages(Path directory, FileChannel file, int pageSize) {
    this.directory = directory;
    this.file = file;
    this.pageSize = pageSize;
  }

  /**
   * Throws unless the last commit's pages are sound. The caller holds a transaction, to keep them.
   */
  static void verify(Path directory, int pageSize) {
    try (FileChannel file = FileChannel.open(directory.resolve(StoreFiles.DATA))) {
      new Pages(directory, file, pageSize).verify();
    } catch (IOException e) {
      throw QuadlogException.of("cannot read the store " + directory, e);
    }
  }

  /**
   * Throws unless the two meta pages are those of the last two commits. Otherwise LMDB could take
   * the older one for the latest.
   */
  static void verifyMetaPages(Path directory, int pageSize) {
    try (FileChannel file = FileChannel.open(directory.resolve(StoreFiles.DATA))) {
      Pages pages = new Pages(directory, file, pageSize);
      for (List<Long> seen = List.of(), now; ; seen = now) {
        now = List.of(pages.read(0).getLong(TRANSACTION), pages.read(1).getLong(TRANSACTION));
        if (Math.abs(now.get(0) - now.get(1)) == 1 || now.equals(List.of(0L, 0L))) {
          return;
        }
        // A writer may have committed between the two reads.
        pages.require(!now.equals(seen), 0);
      }
    } catch (IOException e) {
      throw QuadlogException.of("cannot read the store " + directory, e);
    }
  }

  private void verify() throws IOException {
    ByteBuffer meta = latestMeta();
    // A read beside a commit may be torn.
    for (ByteBuffer again = latestMeta();
        !again.clear().equals(meta.clear());
        again = latestMeta()) {
      meta = again;
    }
    lastPage = meta.getLong(LAST_PAGE);
    lastCommit = meta.getLong(TRANSACTION);
    for (int root : List.of(DATA_ROOT, FREE_ROOT)) {
      inFreeList = root == FREE_ROOT;
      if (meta.getLong(root) != -1) {
        visit(meta.getLong(root), 0);
      }
    }
  }

  private ByteBuffer latestMeta() throws IOException {
    return Collections.max(
        List.of(read(0), read(1)), Comparator.comparingLong(page -> page.getLong(TRANSACTION)));
  }

  private void visit(long number, int depth) throws IOException {
    ByteBuffer page = open(number);
    int kind = page.getShort(FLAGS);
    int lower = Short.toUnsignedInt(page.getShort(LOWER));
    require(
        (kind == BRANCH || kind == LEAF)
            && lower > HEADER
            && lower <= pageSize
            && depth < MAX_DEPTH,
        number);
    for (int pointer = HEADER; pointer < lower - 1; pointer += Short.BYTES) {
      int node = Short.toUnsignedInt(page.getShort(pointer));
      require(node >= lower && node + NODE <= pageSize, number);
      long size = Integer.toUnsignedLong(page.getInt(node));
      int flags = Short.toUnsignedInt(page.getShort(node + 4));
      int data = node + NODE + Short.toUnsignedInt(page.getShort(node + 6));
      if (kind == BRANCH) {
        require(data <= pageSize, number);
        visit(size | ((long) flags << Integer.SIZE), depth + 1);
      } else if (flags == BIG_DATA) {
        require(data + Long.BYTES <= pageSize, number);
        overflow(page.getLong(data), size);
      } else {
        require(flags == 0 && data + size <= pageSize, number);
      }
      if (kind == LEAF && inFreeList) {
        require(
            data == node + NODE + Long.BYTES
                && page.getLong(node + NODE) >= 0
                && page.getLong(node + NODE) <= lastCommit,
            number);
        claimFree(
            flags == BIG_DATA ? page.getLong(data) * pageSize + HEADER : number * pageSize + data,
            size,
            number);
      }
    }
  }

  private void overflow(long number, long size) throws IOException {
    ByteBuffer page = open(number);
    long count = Integer.toUnsignedLong(page.getInt(LOWER));
    require(
        page.getShort(FLAGS) == OVERFLOW
            && HEADER + size <= count * pageSize
            && number + count <= lastPage + 1,
        number);
    read(number + count - 1);
    for (long next = number + 1; next < number + count; next++) {
      claim(next, number);
    }
  }

  /** An entry of the free list is a count and so many page numbers. */
  private void claimFree(long position, long size, long page) throws IOException {
    require(size >= Long.BYTES && size <= Integer.MAX_VALUE, page);
    ByteBuffer entry = read(position, (int) size);
    long count = entry.getLong(0);
    require(count >= 0 && count < size / Long.BYTES, page);
    for (int i = 1; i <= count; i++) {
      claim(entry.getLong(i * Long.BYTES), page);
    }
  }

  /** Each page has one use. A second is the fault of the page that names it. */
  private void claim(long number, long namedIn) {
    require(
        number > 1 && number <= Math.min(lastPage, Integer.MAX_VALUE) && !seen.get((int) number),
        namedIn);
    seen.set((int) number);
  }

  private ByteBuffer open(long number) throws IOException {
    claim(number, number);
    ByteBuffer page = read(number);
    require(page.getLong(0) == number, number);
    return page;
  }

  private ByteBuffer read(long number) throws IOException {
    return read(number * pageSize, pageSize);
  }

  private ByteBuffer read(long position, int length) throws IOException {
    ByteBuffer page = ByteBuffer.allocate(length).order(ByteOrder.nativeOrder());
    while (page.hasRemaining()) {
      if (file.read(page, position + page.position()) < 0) {
        throw Environment.corrupt(
            directory, "%s is cut short at %s bytes".formatted(StoreFiles.DATA, file.size()));
      }
    }
    return page;
  }

  private void require(boolean sound, long page) {
    if (!sound) {
      throw Environment.corrupt(
          directory, "page %s of %s is garbled".formatted(page, StoreFiles.DATA));
    }
  }
}
