package dev.quadlog.datalog.table;

import dev.quadlog.storage.term.TermKind;
import java.util.Arrays;

/**
 * A total order of terms that settles ties between equal values. Terms go by their kinds, IRIs and
 * literals with a text by that, and others by their ids. So it depends neither on which thread made
 * a term up first, nor on whether the store has been compacted.
 */
public final class Identity implements Comparable<Identity> {
  private static final int BYTES = 64;
  private static final byte[] NO_TEXT = {};

  private final long id;
  private final byte[] text;

  private Identity(long id, byte[] text) {
    this.id = id;
    this.text = text;
  }

  public static Identity of(long id, Terms terms) {
    return new Identity(id, goesByText(id) ? terms.text(id).bytes() : NO_TEXT);
  }

  private static boolean goesByText(long id) {
    return TermKind.of(id).isSortable() || (TermKind.TRIPLE.has(id) && Terms.isLocal(id));
  }

  /** Whether a term may have another place among those of its kind than its id has. */
  public static boolean needsText(long id, Terms terms) {
    return goesByText(id) && !terms.isSorted(id);
  }

  /**
   * Returns -1, 0 or 1 if no term needs decoding for it, and otherwise {@link TermOrder#UNKNOWN}.
   */
  public static int ofIds(long one, long other, Terms terms) {
    return one != other
            && TermKind.of(one).has(other)
            && (needsText(one, terms) || needsText(other, terms))
        ? TermOrder.UNKNOWN
        : Long.compare(one, other);
  }

  public static int compare(long one, long other, Terms terms) {
    int order = ofIds(one, other, terms);
    return order != TermOrder.UNKNOWN ? order : of(one, terms).compareTo(of(other, terms));
  }

  /** About what it takes of the heap. */
  public long bytes() {
    return (long) BYTES + text.length;
  }

  @Override
  public int compareTo(Identity other) {
    return TermKind.of(id).has(other.id) && goesByText(id) && goesByText(other.id)
        ? Arrays.compareUnsigned(text, other.text)
        : Long.compare(id, other.id);
  }
}
