package dev.quadlog.datalog.exec;

import dev.quadlog.common.MemoryBudget;
import dev.quadlog.common.RadixSort;
import dev.quadlog.datalog.table.TermOrder;
import it.unimi.dsi.fastutil.longs.LongComparator;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.LongFunction;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/**
 * Numbers the ids of a column in some order of their terms. The ids are sorted as numbers first.
 * That leaves long runs in order, which the JDK's sort finds and merges with few comparisons, so
 * few terms are decoded.
 */
final class Ranks<K extends Comparable<K>> {
  private static final int ENTRY_BYTES = 32;

  /** A different id, and its key once that is needed. */
  private final class Entry {
    final long id;
    final int number;
    private @Nullable K key;

    Entry(long id, int number) {
      this.id = id;
      this.number = number;
    }

    K key() {
      if (key == null) {
        key = decode.apply(id);
        charge(bytes.applyAsLong(key));
      }
      return key;
    }
  }

  private final Executor executor;
  private final MemoryBudget account;
  private final LongComparator byIds;
  private final LongFunction<K> decode;
  private final ToLongFunction<K> bytes;
  private long uncharged;

  /** The comparator gives {@link TermOrder#UNKNOWN} where the keys must decide. */
  Ranks(Executor executor, LongComparator byIds, LongFunction<K> decode, ToLongFunction<K> bytes) {
    this.executor = executor;
    this.byIds = byIds;
    this.decode = decode;
    this.bytes = bytes;
    account = executor.budget.portion();
  }

  /** For each id, a number that has its place in the order. Ids that tie have the same. */
  long[] of(long[] ids, int size) {
    int[] order = new RadixSort().order(new long[][] {ids}, size);
    List<Entry> different = new ArrayList<>();
    long[] ranks = new long[size];
    for (int i = 0; i < size; i++) {
      if (i == 0 || ids[order[i]] != ids[order[i - 1]]) {
        different.add(new Entry(ids[order[i]], different.size()));
        charge(ENTRY_BYTES);
      }
      ranks[order[i]] = different.size() - 1L;
    }
    different.sort(this::compare);
    int[] rankOf = new int[different.size()];
    for (int i = 1; i < rankOf.length; i++) {
      Entry previous = different.get(i - 1);
      rankOf[different.get(i).number] =
          compare(previous, different.get(i)) == 0 ? rankOf[previous.number] : i;
    }
    Arrays.setAll(ranks, row -> rankOf[(int) ranks[row]]);
    account.releaseAll();
    return ranks;
  }

  private int compare(Entry one, Entry other) {
    executor.cancellation.check();
    int order = byIds.compare(one.id, other.id);
    return order != TermOrder.UNKNOWN ? order : one.key().compareTo(other.key());
  }

  private void charge(long more) {
    uncharged += more;
    if (uncharged > MemoryBudget.SMALL_CHARGE) {
      account.charge(uncharged);
      uncharged = 0;
    }
  }
}
