package dev.quadlog.datalog.function;

import dev.quadlog.datalog.table.Terms;
import dev.quadlog.storage.term.TermText;
import it.unimi.dsi.fastutil.HashCommon;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The ids of the short strings that one thread has computed lately. Keys of groups repeat often.
 */
final class RecentTexts {
  private static final int FIRST_SLOTS = 1 << 4;
  private static final int MAX_SLOTS = 1 << 12;
  private static final int MAX_BYTES = 40;

  private final Terms terms;
  private byte[] @Nullable [] texts = new byte[FIRST_SLOTS][];
  private long[] ids = new long[FIRST_SLOTS];
  private int misses;

  RecentTexts(Terms terms) {
    this.terms = terms;
  }

  long id(Text text) {
    if (text.hasTag() || text.length() > MAX_BYTES) {
      return terms.id(TermText.ofString(text.bytes, text.start, text.end, text.tag));
    }
    int hash = 0;
    for (int i = text.start; i < text.end; i++) {
      hash = 31 * hash + text.bytes[i];
    }
    int slot = HashCommon.mix(hash) & (ids.length - 1);
    byte[] known = texts[slot];
    if (known != null && Arrays.equals(known, 0, known.length, text.bytes, text.start, text.end)) {
      return ids[slot];
    }
    TermText term = TermText.ofString(text.bytes, text.start, text.end, text.tag);
    long id = terms.id(term);
    texts[slot] = term.bytes();
    ids[slot] = id;
    if (++misses > ids.length && ids.length < MAX_SLOTS) {
      ids = new long[4 * ids.length];
      texts = new byte[ids.length][];
    }
    return id;
  }
}
