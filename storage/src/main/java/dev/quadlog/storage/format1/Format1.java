package dev.quadlog.storage.format1;

import dev.quadlog.storage.lmdb.Framing;
import dev.quadlog.storage.lmdb.PlainFraming;
import dev.quadlog.storage.term.TermKind;

/**
 * How format 1 differs from the current one. Its catalog, statistics, documents, blocks and pages
 * of texts have layouts that the current readers accept, with these limits:
 *
 * <ul>
 *   <li>An entry is its bare value, without a checksum or a floor.
 *   <li>A block has no strides, its key is its last tuple, and no block marks the end of an index.
 *   <li>The dictionary has no sorted head, so the hash index finds every text.
 *   <li>Only canonical integers and booleans live in their ids.
 * </ul>
 *
 * <p>Nothing writes this format. The first change of such a store is made to a migrated copy.
 */
public final class Format1 {
  public static final int VERSION = 1;

  /** The length of the entry that names the format. */
  public static final int MARK_BYTES = 12;

  private Format1() {}

  public static Framing framing() {
    return new PlainFraming();
  }

  /** Whether the format has the ids of an inline kind. */
  public static boolean inlines(TermKind kind) {
    return kind == TermKind.INTEGER || kind == TermKind.BOOLEAN;
  }
}
