package dev.quadlog.datalog.exec;

import dev.quadlog.datalog.ast.Variable;
import dev.quadlog.datalog.plan.Operator;
import dev.quadlog.datalog.table.Counts;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;

/**
 * Counts matches without listing them, once. Each value of a variable has a weight: the number of
 * ways to match the atoms that were folded into the variable so far.
 */
final class Tally {
  private static final int NODES_PER_RUN = 64;

  private final Operator.Count count;
  private final NumberedRows rows;
  private final Executor executor;
  private final Map<Variable, long[]> weights = new HashMap<>();

  /** The {@code rows} are those of the operator's scans. */
  Tally(Operator.Count count, NumberedRows rows, Executor executor) {
    this.count = count;
    this.rows = rows;
    this.executor = executor;
    IntStream.range(0, count.branches().size()).forEach(this::fold);
  }

  /** For each number of a value, the matches in which the root has it. */
  long[] byRoot() {
    return count.cycle().isEmpty() ? weights(count.root()) : walks(ring(), List.of());
  }

  long total() {
    if (count.cycle().isEmpty()) {
      return Arrays.stream(byRoot()).reduce(0, Counts::plus);
    }
    Ring ring = ring();
    return Arrays.stream(walks(ring, ring.hubs())).reduce(0, Counts::plus);
  }

  /**
   * The walks through each hub and no earlier one, and then through each node at position 0 and no
   * hub.
   */
  private long[] walks(Ring ring, List<Ring.Place> hubs) {
    long[] counts = new long[hubs.size() + ring.nodes];
    AtomicInteger next = new AtomicInteger();
    List<long[]> weighing =
        count.cycle().stream().map(edge -> weights(edge.output().get(0))).toList();
    int lanes = executor.workers.threads();
    while (lanes > 1
        && !executor.budget.hasRoom(rows.bytes() + (lanes - 1) * WalkCounter.bytes(ring))) {
      lanes--;
    }
    executor.workers.forEach(
        lanes,
        rows.rows(),
        (lane, unused) -> {
          if (next.get() < counts.length) {
            countFrom(next, new WalkCounter(ring, weighing), hubs, counts);
          }
        });
    return counts;
  }

  /** One thread's share of the counts. It takes hubs one at a time, and other nodes in runs. */
  private void countFrom(
      AtomicInteger next, WalkCounter walks, List<Ring.Place> hubs, long[] counts) {
    for (int excluded = 0, run = 1, from = next.getAndAdd(run);
        from < counts.length;
        from = next.getAndAdd(run)) {
      for (int i = from; i < Math.min(counts.length, from + run); i++) {
        executor.cancellation.check();
        while (excluded < Math.min(i, hubs.size())) {
          walks.exclude(hubs.get(excluded++));
        }
        counts[i] =
            i < hubs.size()
                ? walks.through(hubs.get(i).position(), hubs.get(i).node())
                : walks.through(0, i - hubs.size());
      }
      run = from < hubs.size() ? 1 : Math.min(NODES_PER_RUN, executor.workers.morselRows());
    }
  }

  private Ring ring() {
    return new Ring(rows, count.branches().size(), count.cycle().size(), executor.workers);
  }

  private void fold(int branch) {
    executor.cancellation.check();
    List<Variable> ends = count.branches().get(branch).output();
    IntArrayList parents = rows.column(branch, 0);
    long[] sums = new long[rows.values()];
    long[] below = ends.size() == 1 ? null : weights(ends.get(1));
    for (int row = 0; row < parents.size(); row++) {
      long ways = below == null ? 1 : below[rows.column(branch, 1).getInt(row)];
      sums[parents.getInt(row)] = Counts.plus(sums[parents.getInt(row)], ways);
    }
    long[] own = weights(ends.get(0));
    Arrays.setAll(own, value -> Counts.times(own[value], sums[value]));
  }

  private long[] weights(Variable variable) {
    return weights.computeIfAbsent(
        variable,
        unused -> {
          long[] ones = new long[rows.values()];
          Arrays.fill(ones, 1);
          return ones;
        });
  }
}
