package dev.quadlog.datalog.table;

import dev.quadlog.storage.term.TermKind;
import java.util.Arrays;

/**
 * A total order of terms that settles ties between equal values. It is the order of the ids, but
 * terms that a run has made up come last, by their texts, since their ids depend on which thread
 * was first.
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
    return new Identity(id, needsText(id) ? terms.text(id).bytes() : NO_TEXT);
  }

  public static boolean needsText(long id) {
    return Terms.isLocal(id) && TermKind.of(id).hasText();
  }

  public static int compare(long one, long other, Terms terms) {
    return one != other && (needsText(one) || needsText(other))
        ? of(one, terms).compareTo(of(other, terms))
        : Long.compare(one, other);
  }

  /** About what it takes of the heap. */
  public long bytes() {
    return (long) BYTES + text.length;
  }

  @Override
  public int compareTo(Identity other) {
    if (!needsText(id) || !needsText(other.id)) {
      int order = Boolean.compare(needsText(id), needsText(other.id));
      return order != 0 ? order : Long.compare(id, other.id);
    }
    int order = TermKind.of(id).compareTo(TermKind.of(other.id));
    return order != 0 ? order : Arrays.compareUnsigned(text, other.text);
  }
}
