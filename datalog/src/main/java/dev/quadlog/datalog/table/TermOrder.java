package dev.quadlog.datalog.table;

import dev.quadlog.storage.term.InlineNumbers;
import dev.quadlog.storage.term.TermIds;
import dev.quadlog.storage.term.TermKind;
import dev.quadlog.storage.value.ValueOrder;
import org.jspecify.annotations.Nullable;

/**
 * SPARQL's order of terms, for one thread. Two ids of one sorted {@link Segment} compare as
 * numbers, and only other pairs are decoded.
 */
public final class TermOrder {
  /** The answer where the ids alone do not tell. */
  public static final int UNKNOWN = 2;

  private final Terms terms;

  /** The key of the last second operand, which tends to be the best value so far. */
  private @Nullable OrderKey lastKey;

  private long lastId = TermIds.NONE;

  TermOrder(Terms terms) {
    this.terms = terms;
  }

  /**
   * The sign of the difference of two inline values of one type, and otherwise {@link #UNKNOWN}.
   */
  public static int ofInline(long one, long other) {
    int spellingBits = TermIds.sharedSpellingBits(one, other);
    if (spellingBits < 0) {
      return UNKNOWN;
    }
    // Different digits may be the same float.
    return TermKind.FLOAT.has(one)
        ? ValueOrder.compare(InlineNumbers.toFloat(one), InlineNumbers.toFloat(other))
        : Long.compare(one >>> spellingBits, other >>> spellingBits);
  }

  /** Returns -1, 0 or 1 if no term needs decoding for it, and otherwise {@link #UNKNOWN}. */
  public int ofIds(long one, long other) {
    if (one == other) {
      return 0;
    }
    TermKind kind = TermKind.of(one);
    if (kind.isInline() && TermIds.isInline(other)) {
      return ofInline(one, other);
    }
    // The kinds up to IRIs have the order of their codes, and all literals follow.
    boolean byId =
        kind.has(other)
            ? kind.compareTo(TermKind.IRI) < 0 || areSortedTogether(one, other)
            : Math.min(one, other) <= TermKind.IRI.lastId();
    return byId ? Long.compare(one, other) : UNKNOWN;
  }

  private boolean areSortedTogether(long one, long other) {
    return terms.isSorted(one)
        && terms.isSorted(other)
        && !TermKind.TYPED.has(one)
        && (!TermKind.LANGUAGE_STRING.has(one) || terms.segment(one).contains(other));
  }

  /** Negative, zero or positive. Terms of equal value tie. */
  public int compare(long one, long other) {
    int order = ofIds(one, other);
    if (order != UNKNOWN) {
      return order;
    }
    OrderKey key = lastKey != null && other == lastId ? lastKey : OrderKey.of(other, terms);
    lastKey = key;
    lastId = other;
    return OrderKey.of(one, terms).compareTo(key);
  }

  /**
   * How many low bits to drop from the ids of a column to get their order, or -1 if that will not
   * do.
   */
  public int commonSpellingBits(long[] ids, int size) {
    long least = Long.MAX_VALUE;
    long greatest = 0;
    for (int row = 0; row < size; row++) {
      least = Math.min(least, ids[row]);
      greatest = Math.max(greatest, ids[row]);
    }
    if (least >= greatest || greatest < TermKind.IRI.id(0)) {
      return 0;
    } else if (TermKind.of(least).has(greatest) && areSortedTogether(least, greatest)) {
      return 0;
    }
    return TermKind.FLOAT.has(least) ? -1 : TermIds.sharedSpellingBits(least, greatest);
  }
}
