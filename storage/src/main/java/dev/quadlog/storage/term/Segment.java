package dev.quadlog.storage.term;

import java.util.function.LongPredicate;

/**
 * A range of ids whose terms are alike: they have one kind and, if the range is sorted, one
 * language or one primitive datatype. The segments of a store cover all ids and do not overlap.
 *
 * @param sorted whether no id has a lesser value or text than an id before it. Every id in such a
 *     range can be decoded.
 * @param spellingBits how many low bits of an id in a sorted range do not affect its value
 */
public record Segment(long first, long last, boolean sorted, int spellingBits) {
  static Segment unsorted(long first, long last) {
    return new Segment(first, last, false, 0);
  }

  /** The segment of an id whose kind has no sorted texts. */
  public static Segment of(long id) {
    TermKind kind = TermKind.of(id);
    if (!kind.isInline()) {
      return unsorted(kind.id(0), kind.lastId());
    }
    if (kind == TermKind.BOOLEAN) {
      return id <= TermIds.TRUE
          ? new Segment(TermIds.FALSE, TermIds.TRUE, true, 0)
          : unsorted(TermIds.TRUE + 1, kind.lastId());
    }
    long rest =
        (1L << (kind == TermKind.DATE_OR_TIME ? InlineMoments.TYPE_SHIFT : TermKind.SHIFT)) - 1;
    return new Segment(id & ~rest, id | rest, true, TermIds.sharedSpellingBits(id, id));
  }

  public TermKind kind() {
    return TermKind.of(first);
  }

  public boolean contains(long id) {
    return id >= first && id <= last;
  }

  /**
   * The last id of a sorted segment that passes a test, or the id before the first. No id may pass
   * after one has failed.
   */
  public long lastThat(LongPredicate test) {
    long passes = (first >>> spellingBits) - 1;
    long fails = (last >>> spellingBits) + 1;
    while (fails - passes > 1) {
      long middle = passes + (fails - passes) / 2;
      if (test.test(middle << spellingBits)) {
        passes = middle;
      } else {
        fails = middle;
      }
    }
    return (fails << spellingBits) - 1;
  }
}
