package dev.quadlog.datalog.table;

import dev.quadlog.common.MemoryBudget;
import dev.quadlog.storage.term.TermIds;
import dev.quadlog.storage.term.TermKind;
import dev.quadlog.storage.term.TermText;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/**
 * The labelled nulls of one run: one for each Skolem function and list of arguments. Threads may
 * share it.
 */
public final class Skolems {
  private final KnownTerms terms;
  private final MemoryBudget budget;
  private final Map<String, Values> byName = new HashMap<>();
  private final List<Values> byNumber = new ArrayList<>();

  Skolems(KnownTerms terms, MemoryBudget budget) {
    this.terms = terms;
    this.budget = budget;
  }

  public static boolean isAnonymous(long id) {
    return id >>> Integer.SIZE == TermIds.FIRST_ANONYMOUS >>> Integer.SIZE;
  }

  /** A function from arguments to labelled nulls that no other Skolem function has. */
  public synchronized ToLongFunction<long[]> function(String name, int arity, boolean nested) {
    return byName.computeIfAbsent(name + "/" + arity, unused -> new Values(name, arity, nested))
        ::id;
  }

  /** The greatest depth of some terms. Only the values of nested functions have any. */
  public synchronized int depth(long[] ids) {
    int depth = 0;
    for (long id : ids) {
      if (TermKind.of(id) == TermKind.LABELLED_NULL && !isAnonymous(id)) {
        depth =
            Math.max(
                depth,
                Terms.isLocal(id)
                    ? byNumber
                        .get(
                            (int)
                                ((id & ~Terms.LOCAL & ~TermKind.LABELLED_NULL.id(0))
                                    >>> Integer.SIZE))
                        .depth((int) id)
                    : terms.text(id).depth());
      }
    }
    return depth;
  }

  /**
   * With the anonymous nulls numbered in the order of their appearance, as only their pattern
   * matters.
   */
  private static long[] renumbered(long[] ids) {
    long[] result = ids;
    long next = TermIds.FIRST_ANONYMOUS;
    for (int i = 0; i < ids.length; i++) {
      if (isAnonymous(ids[i])) {
        int first = 0;
        while (ids[first] != ids[i]) {
          first++;
        }
        result = result == ids ? ids.clone() : result;
        result[i] = first < i ? result[first] : next++;
      }
    }
    return result;
  }

  /**
   * The values of one function. A local id is the function's number and the row of the arguments.
   */
  private final class Values {
    private final String name;
    private final boolean nested;
    private final long firstId;
    private final Table arguments;
    private final IntArrayList depths = new IntArrayList();

    /** The id for each row, if the store may know the nulls. */
    private final @Nullable LongArrayList ids;

    Values(String name, int arity, boolean nested) {
      this.name = name;
      this.nested = nested;
      firstId = TermKind.LABELLED_NULL.id(Terms.LOCAL | ((long) byNumber.size() << Integer.SIZE));
      arguments = new Table(arity, budget);
      ids = terms.mayStoreNulls() ? new LongArrayList() : null;
      byNumber.add(this);
    }

    long id(long[] given) {
      long[] values = nested ? renumbered(given) : given;
      synchronized (Skolems.this) {
        return intern(values);
      }
    }

    private long intern(long[] values) {
      int known = arguments.size();
      int row = arguments.intern(values);
      if (row == known && nested) {
        budget.charge(Integer.BYTES);
        depths.add(1 + Skolems.this.depth(values));
      }
      if (ids == null) {
        return firstId + row;
      }
      if (row == known) {
        budget.charge(Long.BYTES);
        long stored = terms.storedId(TermText.ofNull(name, values, depth(row)));
        ids.add(stored == TermIds.NONE ? firstId + row : stored);
      }
      return ids.getLong(row);
    }

    int depth(int row) {
      return nested ? depths.getInt(row) : 0;
    }
  }
}
