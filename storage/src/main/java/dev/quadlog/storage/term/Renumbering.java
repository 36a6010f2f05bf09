package dev.quadlog.storage.term;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.quadlog.common.Cancellation;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.PrimitiveIterator;
import java.util.stream.LongStream;

/**
 * Dense ids for the terms that are still in use. They keep their order, so sorted tuples stay
 * sorted.
 */
public final class Renumbering {
  private static final int BATCH_BYTES = 16 << 20;
  private static final int BYTES_PER_TEXT = 100;

  private final TermDictionary old;
  private final Cancellation cancellation;
  private final Map<TermKind, long[]> used = new EnumMap<>(TermKind.class);

  /** For each word of {@code used}, how many bits come before it. */
  private final Map<TermKind, long[]> ranks = new EnumMap<>(TermKind.class);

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
    return fresh && (kind == TermKind.TRIPLE || kind == TermKind.LABELLED_NULL);
  }

  /** Adds the kept terms to an empty dictionary. No more can be kept afterwards. */
  public void copyTo(TermDictionary target) {
    // A list names its members by their labels, which must then stay.
    if (kept(TermKind.TYPED)
        .anyMatch(id -> new String(old.text(id).bytes(), UTF_8).contains("_:n"))) {
      LongStream.range(TermKind.LABELLED_NULL.id(0), old.nextId(TermKind.LABELLED_NULL))
          .forEach(this::keep);
    }
    used.forEach(
        (kind, words) -> {
          long[] before = new long[words.length];
          for (int word = 1; word < words.length; word++) {
            before[word] = before[word - 1] + Long.bitCount(words[word - 1]);
          }
          ranks.put(kind, before);
        });
    List<TermText> batch = new ArrayList<>();
    long bytes = 0;
    for (TermKind kind : TermDictionary.KINDS) {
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
    return kind.id(
        requireNonNull(ranks.get(kind))[word]
            + Long.bitCount(requireNonNull(used.get(kind))[word] & ((1L << id) - 1)));
  }
}
