package dev.quadlog.datalog.maintain;

import dev.quadlog.storage.Transaction;
import dev.quadlog.storage.relation.Observer;
import it.unimi.dsi.fastutil.longs.LongArrayList;

/**
 * The changes of the loaded data since the derived facts were current, unless they are too many.
 */
final class Journal {
  private static final int ALWAYS_KEPT = 100_000;
  private static final int BYTES_PER_CHANGE = 400;

  /** The tuples that came and went in one relation, one after the other. */
  final class Changes implements Observer {
    final LongArrayList inserted = new LongArrayList();
    final LongArrayList deleted = new LongArrayList();

    @Override
    public void changed(long[] tuple, boolean isInsert) {
      if (++count <= limit) {
        LongArrayList list = isInsert ? inserted : deleted;
        list.addElements(list.size(), tuple);
      }
    }

    @Override
    public void cleared() {
      count = limit + 1;
    }
  }

  final Changes triples = new Changes();
  final Changes quads = new Changes();
  private final long limit;
  private long count;

  /** Starts to listen. A tuple may be deleted and then inserted, but not the other way round. */
  Journal(Transaction transaction, long memoryLimit) {
    // Beyond half of the data, starting afresh is cheaper.
    limit =
        Math.min(
            memoryLimit / BYTES_PER_CHANGE, Math.max(ALWAYS_KEPT, transaction.statements() / 2));
    transaction.triples().observe(triples);
    transaction.quads().observe(quads);
  }

  boolean isEmpty() {
    return count == 0;
  }

  boolean isComplete() {
    return count <= limit;
  }
}
