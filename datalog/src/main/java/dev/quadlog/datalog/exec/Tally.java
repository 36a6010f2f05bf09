package dev.quadlog.datalog.exec;

import dev.quadlog.common.Cancellation;
import dev.quadlog.datalog.ast.Variable;
import dev.quadlog.datalog.plan.Operator;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * Counts matches without listing them, once. Each value of a variable has a weight: the number of
 * ways to match the atoms that were folded into the variable so far.
 */
final class Tally {
  private final Operator.Count count;
  private final NumberedRows rows;
  private final Cancellation cancellation;
  private final Map<Variable, long[]> weights = new HashMap<>();

  /** The {@code rows} are those of the operator's scans. */
  Tally(Operator.Count count, NumberedRows rows, Cancellation cancellation) {
    this.count = count;
    this.rows = rows;
    this.cancellation = cancellation;
    IntStream.range(0, count.branches().size()).forEach(this::fold);
  }

  /** For each number of a value, the matches in which the root has it. */
  long[] byRoot() {
    return count.cycle().isEmpty() ? weights(count.root()) : byRoot(counter(ring()));
  }

  long total() {
    if (count.cycle().isEmpty()) {
      return Arrays.stream(byRoot()).reduce(0, Counts::plus);
    }
    Ring ring = ring();
    WalkCounter walks = counter(ring);
    long throughHubs = 0;
    for (Ring.Place hub : ring.hubs()) {
      cancellation.check();
      throughHubs = Counts.plus(throughHubs, walks.take(hub.position(), hub.node()));
    }
    return Arrays.stream(byRoot(walks)).reduce(throughHubs, Counts::plus);
  }

  private long[] byRoot(WalkCounter walks) {
    long[] counts = new long[rows.values()];
    for (int value = 0; value < counts.length; value++) {
      cancellation.check();
      counts[value] = walks.take(0, value);
    }
    return counts;
  }

  private Ring ring() {
    return new Ring(rows, count.branches().size(), count.cycle().size(), cancellation);
  }

  private WalkCounter counter(Ring ring) {
    return new WalkCounter(
        ring, count.cycle().stream().map(edge -> weights(edge.output().get(0))).toList());
  }

  private void fold(int branch) {
    cancellation.check();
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
