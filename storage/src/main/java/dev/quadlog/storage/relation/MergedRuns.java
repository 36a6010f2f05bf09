package dev.quadlog.storage.relation;

import dev.quadlog.common.Cancellation;
import java.util.Arrays;
import java.util.List;
import java.util.PriorityQueue;
import org.jspecify.annotations.Nullable;

/** Several sorted runs as one. */
final class MergedRuns implements SortedTuples {
  private static final class Head {
    final SortedTuples run;
    final long[] tuple;

    Head(SortedTuples run, int arity) {
      this.run = run;
      tuple = new long[arity];
    }
  }

  private final PriorityQueue<Head> heads =
      new PriorityQueue<>((a, b) -> Arrays.compare(a.tuple, b.tuple));
  private final Cancellation cancellation;

  /**
   * The run that gave the last tuple. It stays out of the queue, since it mostly gives the next
   * too.
   */
  private @Nullable Head least;

  MergedRuns(List<SortedTuples> runs, int arity, Cancellation cancellation) {
    this.cancellation = cancellation;
    runs.forEach(run -> advance(new Head(run, arity)));
  }

  @Override
  public boolean next(long[] tuple) {
    cancellation.check();
    if (least == null
        || (!heads.isEmpty() && Arrays.compare(heads.element().tuple, least.tuple) < 0)) {
      if (least != null) {
        heads.add(least);
      }
      least = heads.poll();
      if (least == null) {
        return false;
      }
    }
    System.arraycopy(least.tuple, 0, tuple, 0, tuple.length);
    least = least.run.next(least.tuple) ? least : null;
    return true;
  }

  private void advance(Head head) {
    if (head.run.next(head.tuple)) {
      heads.add(head);
    }
  }
}
