package dev.quadlog.storage.term;

import dev.quadlog.common.Cancellation;
import dev.quadlog.common.SpillFile;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.PriorityQueue;
import java.util.function.Function;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Gives a dictionary a new head of any number of IRIs and literals, numbered in the order of their
 * texts. Those that it has already keep their ids, and must fit the heap. The texts come in chunks,
 * which may repeat each other. Each chunk but the last is sorted into a temporary file, and one
 * merge gives all the ids.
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
    Map<TermKind, Long> firstIds = new EnumMap<>(TermKind.class);
    TermBuffer old = new TermBuffer();
    LongArrayList oldIds = new LongArrayList();
    for (TermKind kind : SortedTexts.KINDS) {
      firstIds.put(kind, dictionary.nextId(kind));
      LongStream.range(kind.id(0), dictionary.nextId(kind)).forEach(oldIds::add);
    }
    oldIds.forEach(id -> old.add(dictionary.text(id)));
    Run known = inMemory(old, new long[old.size()]);
    // Of equal texts, the one that has an id comes first.
    PriorityQueue<Head> heads =
        new PriorityQueue<>(
            Comparator.comparing(Head::text).thenComparing(head -> !head.run().equals(known)));
    Stream.concat(Stream.of(known, inMemory(last, ids)), spilled.stream().map(this::onDisk))
        .map(Run::next)
        .filter(Objects::nonNull)
        .forEach(heads::add);
    merge(heads, known, oldIds, dictionary, cancellation);
    dictionary.replaceHead(firstIds);
    return ids;
  }

  private static void merge(
      PriorityQueue<Head> heads,
      Run known,
      LongArrayList knownIds,
      TermDictionary dictionary,
      Cancellation cancellation) {
    Map<TermKind, TermAppender> appenders = new EnumMap<>(TermKind.class);
    Function<TermKind, TermAppender> start = dictionary::appender;
    TermText previous = null;
    long id = TermIds.NONE;
    for (Head head = heads.poll(); head != null; ) {
      cancellation.check();
      TermText text = head.text();
      if (head.run().equals(known)) {
        id = knownIds.getLong(head.number());
      } else if (!text.equals(previous)) {
        id = appenders.computeIfAbsent(text.kind(), start).append(text.bytes());
      }
      previous = text;
      head.run().assign(head.number(), id);
      head = head.run().next();
      if (head == null
          || (!heads.isEmpty() && head.text().compareTo(heads.element().text()) >= 0)) {
        Optional.ofNullable(head).ifPresent(heads::add);
        head = heads.poll();
      }
    }
    appenders.values().forEach(TermAppender::flush);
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
