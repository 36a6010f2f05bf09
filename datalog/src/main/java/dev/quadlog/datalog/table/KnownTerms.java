package dev.quadlog.datalog.table;

import static java.util.Objects.requireNonNull;

import dev.quadlog.common.MemoryBudget;
import dev.quadlog.storage.term.TermDictionary;
import dev.quadlog.storage.term.TermIds;
import dev.quadlog.storage.term.TermKind;
import dev.quadlog.storage.term.TermText;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The texts that a run has needed an id for, numbered in the order of their arrival. All of it lies
 * in tables, so a query may compute more terms than the heap holds. The threads of the run share
 * it.
 */
final class KnownTerms {
  private static final int NEW_TERM_BYTES = 80;
  private static final VarHandle WORDS =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.BIG_ENDIAN);
  private static final int CELL_WORDS = 2;
  private static final int CELL_BYTES = CELL_WORDS * Long.BYTES;

  /** A text's hash, and its kind with the number of earlier texts that share both. */
  private final Table keys;

  /** A text's id, and its first cell with its length. */
  private final Table entries;

  private final Table cells;

  private final @Nullable TermDictionary dictionary;
  private final @Nullable NewTerms added;
  private final MemoryBudget budget;
  private @Nullable Boolean storeHasNulls;
  private long localBlanks;

  /** With {@code storing}, every term gets a stored id. */
  KnownTerms(@Nullable TermDictionary store, boolean storing, MemoryBudget budget) {
    this.budget = budget;
    dictionary = store == null ? null : store.reader();
    added = storing ? new NewTerms(requireNonNull(dictionary)) : null;
    keys = new Table(2, budget);
    entries = new Table(2, budget);
    cells = new Table(CELL_WORDS, budget);
  }

  /** The id of a text: the store's if it has one, and otherwise a local one. */
  synchronized long id(TermText text) {
    return id(text, dictionary);
  }

  /**
   * Likewise with the asking thread's own reader, so that threads search the store side by side.
   */
  long id(TermText text, @Nullable TermDictionary reader) {
    long[] key = {text.hash()[0], (long) text.kind().code() << Integer.SIZE};
    long id = find(text, key);
    return id != TermIds.NONE
        ? id
        : remember(text, key, reader == null ? TermIds.NONE : reader.find(text));
  }

  /** Leaves the key at the text's entry, or at the first free one. */
  private synchronized long find(TermText text, long[] key) {
    for (int number = keys.rowOf(key); number >= 0; key[1]++, number = keys.rowOf(key)) {
      if (hasBytes(number, text.bytes())) {
        return entries.get(number, 0);
      }
    }
    return TermIds.NONE;
  }

  private synchronized long remember(TermText text, long[] key, long stored) {
    long id = find(text, key);
    if (id == TermIds.NONE) {
      id =
          stored != TermIds.NONE
              ? stored
              : added != null ? add(text) : text.kind().id(Terms.LOCAL | entries.size());
      keys.intern(key);
      entries.append(new long[] {id, store(text.bytes())});
    }
    return id;
  }

  /**
   * The id that a text has or is to have in the store, or {@link TermIds#NONE}. Ask once for each.
   */
  synchronized long storedId(TermText text) {
    long id = dictionary == null ? TermIds.NONE : dictionary.find(text);
    return id != TermIds.NONE || added == null ? id : add(text);
  }

  private long add(TermText text) {
    budget.charge(NEW_TERM_BYTES + text.bytes().length);
    return requireNonNull(added).add(text);
  }

  /** The text of an id, or null if the dictionary has it. */
  @Nullable TermText unstoredText(long id) {
    if (added == null && !Terms.isLocal(id)) {
      return null;
    }
    synchronized (this) {
      return added != null ? added.text(id) : new TermText(TermKind.of(id), bytes((int) id));
    }
  }

  synchronized TermText text(long id) {
    TermText text = unstoredText(id);
    return text != null ? text : requireNonNull(dictionary).text(id);
  }

  synchronized long newBlankNode() {
    return added != null
        ? requireNonNull(dictionary).newBlankNodes(1)
        : TermKind.BLANK.id(Terms.LOCAL | localBlanks++);
  }

  synchronized boolean mayStoreNulls() {
    if (storeHasNulls == null) {
      TermKind kind = TermKind.LABELLED_NULL;
      storeHasNulls = added != null || (dictionary != null && dictionary.nextId(kind) > kind.id(0));
    }
    return storeHasNulls;
  }

  synchronized void flush() {
    requireNonNull(added).flush();
  }

  private boolean hasBytes(int number, byte[] bytes) {
    long place = entries.get(number, 1);
    boolean same = (int) place == bytes.length;
    for (int i = 0; same && i * Long.BYTES < bytes.length; i++) {
      same =
          word(bytes, i)
              == cells.get((int) (place >>> Integer.SIZE) + i / CELL_WORDS, i % CELL_WORDS);
    }
    return same;
  }

  /** Eight bytes of a text, which is padded with zeros. */
  private static long word(byte[] bytes, int number) {
    if ((number + 1) * Long.BYTES <= bytes.length) {
      return (long) WORDS.get(bytes, number * Long.BYTES);
    }
    long word = 0;
    for (int i = number * Long.BYTES; i < (number + 1) * Long.BYTES; i++) {
      word = (word << Byte.SIZE) | (i < bytes.length ? bytes[i] & 0xFF : 0);
    }
    return word;
  }

  private byte[] bytes(int number) {
    long place = entries.get(number, 1);
    int length = (int) place;
    ByteBuffer padded = ByteBuffer.allocate(paddedLength(length));
    for (int cell = (int) (place >>> Integer.SIZE); padded.hasRemaining(); cell++) {
      padded.putLong(cells.get(cell, 0)).putLong(cells.get(cell, 1));
    }
    return Arrays.copyOf(padded.array(), length);
  }

  private long store(byte[] bytes) {
    long place = ((long) cells.size() << Integer.SIZE) | bytes.length;
    for (int i = 0; i * Long.BYTES < bytes.length; i += CELL_WORDS) {
      cells.append(new long[] {word(bytes, i), word(bytes, i + 1)});
    }
    return place;
  }

  private static int paddedLength(int length) {
    return (length + CELL_BYTES - 1) & -CELL_BYTES;
  }
}
