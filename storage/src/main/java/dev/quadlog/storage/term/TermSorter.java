package dev.quadlog.storage.term;

import java.util.ArrayList;
import dev.quadlog.common.Cancellation;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;
import java.util.Objects;
import java.util.Optional;
import java.util.PriorityQueue;
import dev.quadlog.common.SpillFile;
import java.util.stream.Stream;
/**
 * Fills an empty dictionary with any number of IRIs and literals, numbered in the order of their
 * texts. The texts come in chunks, which may repeat each other. Each chunk but the last is sorted
 * into a temporary file, and one merge gives all the ids.
 */
public final class TermSorter {
  private static final int BYTES_PER_ID = Integer.BYTES + Long.BYTES;

  /** A chunk on disk: its sorted texts with their numbers, and the room for their ids. */
  private record Spilled(int size, SpillFile.Region texts, SpillFile.Region ids) {}

  /** The least text of a chunk that the merge has not taken yet. */
  private record Head(TermText text, int number, Run run) {}

  /** One chunk during the merge. */
  private interface Run {
    /** Null at the end. */
    @Nullable Head next();

    void assign(int number, long id);
  }

  private final SpillFile file;
  private final List<Spilled> spilled = new ArrayList<>();

  public TermSorter(SpillFile file) {
    this.file = file;
  }

  /** Adds a chunk that is not the last. The chunks are numbered from 0. */
  public void spill(TermBatch chunk) {
    SpillFile.Writer out = file.append();
    for (int number : chunk.sortedOrder()) {
      out.putInt(number);
      chunk.text(number).writeTo(out);
    }
    SpillFile.Region texts = out.finish();
    spilled.add(new Spilled(chunk.size(), texts, file.reserve((long) BYTES_PER_ID * chunk.size())));
  }

  /** Writes the dictionary, and returns the ids of the last chunk's texts. */
  public long[] finish(TermBatch last, TermDictionary dictionary, Cancellation cancellation) {
    long[] ids = new long[last.size()];
    PriorityQueue<Head> heads = new PriorityQueue<>(Comparator.comparing(Head::text));
    Stream.concat(Stream.of(inMemory(last, ids)), spilled.stream().map(this::onDisk))
        .map(Run::next)
        .filter(Objects::nonNull)
        .forEach(heads::add);
    TermAppender appender = null;
    TermText previous = null;
    long id = TermIds.NONE;
    for (Head head = heads.poll(); head != null; head = heads.poll()) {
      cancellation.check();
      if (appender == null || !head.text().kind().has(id)) {
        Optional.ofNullable(appender).ifPresent(TermAppender::flush);
        appender = dictionary.appender(head.text().kind());
      }
      id = head.text().equals(previous) ? id : appender.append(head.text().bytes());
      previous = head.text();
      head.run().assign(head.number(), id);
      Optional.ofNullable(head.run().next()).ifPresent(heads::add);
    }
    Optional.ofNullable(appender).ifPresent(TermAppender::flush);
    dictionary.sealSortedTexts();
    return ids;
  }

  /** The ids of a spilled chunk's texts, once the sort is finished. */
  public long[] ids(int chunk) {
    long[] ids = new long[spilled.get(chunk).size()];
    SpillFile.Reader in = file.read(spilled.get(chunk).ids());
    while (in.hasMore()) {
      ids[in.getInt()] = in.getLong();
    }
    return ids;
  }

  private static Run inMemory(TermBatch chunk, long[] ids) {
    int[] order = chunk.sortedOrder();
    return new Run() {
      private int position;

      @Override
      public @Nullable Head next() {
        if (position == order.length) {
          return null;
        }
        int number = order[position++];
        return new Head(chunk.text(number), number, this);
      }

      @Override
      public void assign(int number, long id) {
        ids[number] = id;
      }
    };
  }

  private Run onDisk(Spilled chunk) {
    SpillFile.Reader in = file.read(chunk.texts());
    SpillFile.Writer out = file.write(chunk.ids());
    return new Run() {
      @Override
      public @Nullable Head next() {
        if (!in.hasMore()) {
          out.finish();
          return null;
        }
        int number = in.getInt();
        return new Head(TermText.readFrom(in), number, this);
      }

      @Override
      public void assign(int number, long id) {
        out.putInt(number);
        out.putLong(id);
      }
    };
  }
}
