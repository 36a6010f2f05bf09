package dev.quadlog.storage.relation;

import dev.quadlog.common.Cancellation;
import dev.quadlog.common.Corruption;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.LongPredicate;
import java.util.function.Predicate;
import java.util.function.ToLongBiFunction;
import org.jspecify.annotations.Nullable;

/**
 * A set of tuples as one transaction sees it.
 *
 * <p>A <em>pattern</em> is a tuple with {@link #ANY} in its open columns.
 */
public final class Relation {
  public static final long ANY = -1;

  private static final int PARALLEL_ROWS = 1 << 16;

  private final List<Index> indexes;

  Relation(List<Index> indexes) {
    this.indexes = List.copyOf(indexes);
  }

  public int arity() {
    return indexes.get(0).arity();
  }

  public List<Index> indexes() {
    return indexes;
  }

  public long size() {
    return indexes.get(0).statistics().tuples();
  }

  /** The pattern that all tuples match. */
  public long[] everything() {
    long[] pattern = new long[arity()];
    Arrays.fill(pattern, ANY);
    return pattern;
  }

  /** Adds a tuple and says whether it was new. */
  public boolean insert(long... tuple) {
    return change(tuple, Index::insertAll);
  }

  /** Removes a tuple and says whether it was there. */
  public boolean delete(long... tuple) {
    return change(tuple, Index::deleteAll);
  }

  private boolean change(long[] tuple, ToLongBiFunction<Index, SortedTuples> edit) {
    if (tuple.length != arity() || Arrays.stream(tuple).anyMatch(value -> value < 0)) {
      throw new IllegalArgumentException("not a tuple of this relation: " + Arrays.toString(tuple));
    }
    for (Index index : indexes) {
      if (edit.applyAsLong(index, SortedTuples.of(index.permute(tuple))) == 0) {
        return false;
      }
    }
    return true;
  }

  /** Adds the first {@code size} rows of some columns, in any order. */
  public void insertAll(long[][] columns, int size) {
    insertAll(columns, size, Runnable::run);
  }

  /** Likewise. For many rows, a helper sorts the next order while one is written. */
  public void insertAll(long[][] columns, int size, Executor helper) {
    forEachOrder(columns, size, helper, Index::insertAll);
  }

  /** Removes such rows, as far as they are there. */
  public void deleteAll(long[][] columns, int size, Executor helper) {
    forEachOrder(columns, size, helper, Index::deleteAll);
  }

  /** Hands over some rows as each index sorts them, while a helper sorts them for the next. */
  void forEachOrder(
      long[][] columns, int size, Executor helper, BiConsumer<Index, SortedTuples> edit) {
    Executor sorter = size < PARALLEL_ROWS ? Runnable::run : helper;
    Function<Index, SortedTuples> orders = PackedTuples.sorter(columns, size, sorter);
    Function<Index, CompletableFuture<SortedTuples>> sort =
        index -> CompletableFuture.supplyAsync(() -> orders.apply(index), sorter);
    CompletableFuture<SortedTuples> next =
        CompletableFuture.completedFuture(orders.apply(indexes.get(0)));
    for (int i = 0; i < indexes.size(); i++) {
      SortedTuples sorted = next.join();
      next = i + 1 < indexes.size() ? sort.apply(indexes.get(i + 1)) : next;
      edit.accept(indexes.get(i), sorted);
    }
  }

  public void clear() {
    indexes.forEach(Index::clear);
  }

  /** Throws unless all orders are sound and agree. Returns a digest of the tuples. */
  public long verify(String name, LongPredicate known, Cancellation cancellation) {
    long[] digests =
        indexes.stream()
            .mapToLong(index -> index.audit(name, known, cancellation))
            .distinct()
            .toArray();
    if (digests.length > 1) {
      throw new Corruption("the orders of the relation " + name + " disagree");
    }
    return digests[0];
  }

  /** Sets who hears of the changes that are made through this object from now on. */
  public void observe(@Nullable Observer observer) {
    indexes.get(0).observe(observer);
  }

  /** False only if nothing matches a pattern. It costs one seek. */
  public boolean mayMatch(long[] pattern) {
    Index index = bestFor(pattern);
    return index.cursor().find(index.permute(pattern), fixedPrefix(index, pattern));
  }

  /** A test for tuples that match a pattern. It is fastest if they come in ascending order. */
  public Predicate<long[]> membership(long[] pattern) {
    Index index = bestFor(pattern);
    IndexCursor cursor = index.cursor();
    long[] key = new long[arity()];
    return tuple -> {
      for (int position = 0; position < key.length; position++) {
        key[position] = tuple[index.column(position)];
      }
      return cursor.find(key, key.length);
    };
  }

  /** Hands over each match of a pattern in an array that is reused. The store must not change. */
  public void scan(long[] pattern, Consumer<long[]> matches) {
    Index index = bestFor(pattern);
    long[] key = index.permute(pattern);
    int length = fixedPrefix(index, pattern);
    long[] tuple = new long[arity()];
    IndexCursor cursor = index.cursor();
    for (boolean more = cursor.seek(key, length);
        more && cursor.startsWith(key, length);
        more = cursor.next()) {
      boolean match = true;
      for (int position = 0; position < tuple.length; position++) {
        long value = cursor.get(position);
        tuple[index.column(position)] = value;
        match &= key[position] == ANY || key[position] == value;
      }
      if (match) {
        matches.accept(tuple);
      }
    }
  }

  private Index bestFor(long[] pattern) {
    Index best = indexes.get(0);
    for (Index index : indexes) {
      int length = fixedPrefix(index, pattern);
      int gain = length - fixedPrefix(best, pattern);
      if (gain > 0
          || (gain == 0
              && length > 0
              && index.statistics().isProfiled()
              && !best.statistics().isProfiled())) {
        best = index;
      }
    }
    return best;
  }

  /** Estimates the matches of a pattern. It is exact for a range of moderate size. */
  public long estimateMatches(long[] pattern) {
    Index index = bestFor(pattern);
    int length = fixedPrefix(index, pattern);
    long[] key = index.permute(pattern);
    if (length == 0) {
      return size();
    }
    return length == 1 && index.statistics().isProfiled()
        ? index.statistics().profile(key[0]).tuples()
        : index.count(key, length);
  }

  /** An upper bound for the different values in one column of a pattern's matches. */
  public long maxDistinct(long[] pattern, int column) {
    long bound = size();
    for (Index index : indexes) {
      IndexStatistics statistics = index.statistics();
      long leading = pattern[index.column(0)];
      if (index.column(0) == column) {
        bound = Math.min(bound, statistics.distinctPrefixes(1));
      } else if (statistics.isProfiled() && leading != ANY && index.column(1) == column) {
        bound = Math.min(bound, statistics.profile(leading).distinctSeconds());
      }
    }
    return bound;
  }

  /** False only if no match of the pattern has a value from {@code low} to {@code high} there. */
  public boolean mayHold(long[] pattern, int column, long low, long high) {
    for (Index index : indexes) {
      int length = fixedPrefix(index, pattern);
      for (int position = 0; position <= length && position < arity(); position++) {
        if (index.column(position) == column) {
          long[] key = index.permute(pattern);
          key[position] = low;
          IndexCursor cursor = index.cursor();
          if (!cursor.seek(key, position + 1)
              || !cursor.startsWith(key, position)
              || cursor.get(position) > high) {
            return false;
          }
        }
      }
    }
    return true;
  }

  private static int fixedPrefix(Index index, long[] pattern) {
    int length = 0;
    while (length < pattern.length && pattern[index.column(length)] != ANY) {
      length++;
    }
    return length;
  }
}
