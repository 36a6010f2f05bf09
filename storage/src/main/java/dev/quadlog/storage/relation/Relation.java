package dev.quadlog.storage.relation;

import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.function.ToLongBiFunction;

/**
 * A set of tuples as one transaction sees it.
 *
 * <p>A <em>pattern</em> is a tuple with {@link #ANY} in its open columns.
 */
public final class Relation {
  public static final long ANY = -1;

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
    indexes.forEach(index -> index.insertAll(SortedTuples.sort(index.permute(columns), size)));
  }

  /** Removes the first {@code size} rows of some columns, as far as they are there. */
  public void deleteAll(long[][] columns, int size) {
    indexes.forEach(index -> index.deleteAll(SortedTuples.sort(index.permute(columns), size)));
  }

  public void clear() {
    indexes.forEach(Index::clear);
  }

  /** Estimates the matches of a pattern. It is exact for a range of moderate size. */
  public long estimateMatches(long[] pattern) {
    Index index =
        Collections.max(
            indexes,
            Comparator.<Index>comparingInt(candidate -> fixedPrefix(candidate, pattern))
                .thenComparing(candidate -> candidate.statistics().isProfiled()));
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
