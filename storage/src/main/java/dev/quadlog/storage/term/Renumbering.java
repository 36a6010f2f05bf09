package dev.quadlog.storage.term;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.quadlog.common.Cancellation;
import dev.quadlog.common.SpillFile;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.PrimitiveIterator;
import java.util.function.LongUnaryOperator;
import java.util.stream.LongStream;

/**
 * Copies the terms that are still in use to an empty dictionary, and knows their new ids. IRIs and
 * literals are sorted, and a literal that fits an id moves there. Triple terms and labelled nulls
 * keep their order.
 */
public final class Renumbering {
  private static final int BATCH_BYTES = 16 << 20;
  private static final int BYTES_PER_TEXT = 100;

  private final TermDictionary old;
  private final Cancellation cancellation;
  private final Map<TermKind, long[]> used = new EnumMap<>(TermKind.class);

  /** For each word of {@code used}, how many bits come before it. */
  private final Map<TermKind, long[]> ranks = new EnumMap<>(TermKind.class);

  /** The new ids of the sortable kinds, in the order of the old ones. */
  private LongUnaryOperator sortedIds = LongUnaryOperator.identity();

  public Renumbering(TermDictionary old, Cancellation cancellation) {
    this.old = old;
    this.cancellation = cancellation;
    TermDictionary.KINDS.forEach(
        kind ->
            used.put(
                kind, new long[Math.toIntExact((TermKind.payload(old.nextId(kind)) >>> 6) + 1)]));
  }

  /** Keeps a term, and those that its text names. */
  public void keep(long id) {
    if (mark(id)) {
      LongArrayList open = LongArrayList.of(id);
      while (!open.isEmpty()) {
        Arrays.stream(old.text(open.popLong()).ids()).filter(this::mark).forEach(open::add);
      }
    }
  }

  /** Keeps every labelled null, and so its label. */
  public void keepNulls() {
    LongStream.range(TermKind.LABELLED_NULL.id(0), old.nextId(TermKind.LABELLED_NULL))
        .forEach(this::keep);
  }

  /** Says whether the term is newly marked, and may name others. */
  private boolean mark(long id) {
    if (!TermIds.isInDictionary(id)) {
      return false;
    }
    TermKind kind = TermKind.of(id);
    long[] words = requireNonNull(used.get(kind));
    int word = (int) (TermKind.payload(id) >>> 6);
    boolean fresh = (words[word] & (1L << id)) == 0;
    words[word] |= 1L << id;
    return fresh && !kind.isSortable();
  }

  /** Adds the kept terms to an empty dictionary. The file must stay open for {@link #newId}. */
  public void copyTo(TermDictionary target, SpillFile file, long chunkBytes) {
    // A list names its members by their labels, which must then stay.
    if (kept(TermKind.TYPED)
        .anyMatch(id -> new String(old.text(id).bytes(), UTF_8).contains("_:n"))) {
      keepNulls();
    }
    long sortable = 0;
    for (TermKind kind : TermDictionary.KINDS) {
      long[] words = requireNonNull(used.get(kind));
      long[] before = new long[words.length + 1];
      before[0] = kind.isSortable() ? sortable : 0;
      for (int word = 0; word < words.length; word++) {
        before[word + 1] = before[word] + Long.bitCount(words[word]);
      }
      ranks.put(kind, before);
      sortable = kind.isSortable() ? before[words.length] : sortable;
    }
    copySorted(target, file, chunkBytes);
    copyInOrder(TermKind.LABELLED_NULL, target);
    copyInOrder(TermKind.TRIPLE, target);
  }

  private void copySorted(TermDictionary target, SpillFile file, long chunkBytes) {
    TermSorter sorter = new TermSorter(file);
    TermBuffer chunk = new TermBuffer();
    int spilled = 0;
    for (TermKind kind : SortedTexts.KINDS) {
      for (PrimitiveIterator.OfLong ids = kept(kind).iterator(); ids.hasNext(); ) {
        cancellation.check();
        long id = ids.nextLong();
        if (inline(id) == TermIds.NONE) {
          chunk.add(old.text(id));
        }
        if (chunk.footprint() > chunkBytes) {
          sorter.spill(chunk);
          chunk = new TermBuffer();
          spilled++;
        }
      }
    }
    long[] last = sorter.finish(chunk, target, cancellation);
    SpillFile.Writer out = file.append();
    long[] sorted = {};
    int next = 0;
    int number = 0;
    for (TermKind kind : SortedTexts.KINDS) {
      for (PrimitiveIterator.OfLong ids = kept(kind).iterator(); ids.hasNext(); ) {
        long inline = inline(ids.nextLong());
        if (inline == TermIds.NONE && number == sorted.length) {
          sorted = next < spilled ? sorter.ids(next++) : last;
          number = 0;
        }
        out.putLong(inline != TermIds.NONE ? inline : sorted[number++]);
      }
    }
    sortedIds = file.map(out.finish());
  }

  /** The id that holds a stored literal, which an older format had no such id for. */
  private long inline(long id) {
    if (!TermKind.TYPED.has(id)) {
      return TermIds.NONE;
    }
    TermText text = old.text(id);
    return TermIds.inline(text.qualifier(), text.lexicalForm());
  }

  private void copyInOrder(TermKind kind, TermDictionary target) {
    List<TermText> batch = new ArrayList<>();
    long bytes = 0;
    for (PrimitiveIterator.OfLong ids = kept(kind).iterator(); ids.hasNext(); ) {
      cancellation.check();
      TermText text = old.text(ids.nextLong()).mapIds(this::newId);
      batch.add(text);
      bytes += BYTES_PER_TEXT + text.bytes().length;
      if (bytes > BATCH_BYTES) {
        target.addAll(TermBatch.of(batch));
        batch.clear();
        bytes = 0;
      }
    }
    target.addAll(TermBatch.of(batch));
  }

  private LongStream kept(TermKind kind) {
    long[] words = requireNonNull(used.get(kind));
    return LongStream.range(0, (long) words.length * Long.SIZE)
        .filter(n -> (words[(int) (n >>> 6)] & (1L << n)) != 0)
        .map(kind::id);
  }

  public long newId(long id) {
    if (!TermIds.isInDictionary(id)) {
      return id;
    }
    TermKind kind = TermKind.of(id);
    int word = (int) (TermKind.payload(id) >>> 6);
    long rank =
        requireNonNull(ranks.get(kind))[word]
            + Long.bitCount(requireNonNull(used.get(kind))[word] & ((1L << id) - 1));
    return kind.isSortable() ? sortedIds.applyAsLong(rank) : kind.id(rank);
  }
}
