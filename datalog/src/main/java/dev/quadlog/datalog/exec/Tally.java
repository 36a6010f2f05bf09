package dev.quadlog.datalog.exec;

import dev.quadlog.common.Cancellation;
import dev.quadlog.common.MemoryBudget;
import dev.quadlog.datalog.ast.Variable;
import dev.quadlog.datalog.plan.Operator;
import dev.quadlog.datalog.plan.Pipeline;
import dev.quadlog.datalog.table.Batch;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.longs.Long2IntOpenHashMap;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Counts matches without listing them. Each value of a variable has a weight: the number of ways to
 * match the atoms that were folded into the variable so far. Values are numbered densely, so that
 * weights are arrays.
 */
final class Tally {
  private static final long BYTES_PER_ROW = 24;
  private static final long BYTES_PER_VALUE = 100;
  private static final long BYTES_PER_VALUE_AND_ATOM = 24;

  /** The rows of an atom, as the numbers of the values in each column. */
  private record Factor(List<Variable> ends, List<IntArrayList> columns) {}

  private final Operator.Count count;
  private final Cancellation cancellation;
  private final Long2IntOpenHashMap numbers = new Long2IntOpenHashMap();
  private final LongArrayList ids = new LongArrayList();
  private final List<Factor> factors = new ArrayList<>();
  private final Map<Variable, long[]> weights = new HashMap<>();

  Tally(Operator.Count count, Cancellation cancellation) {
    this.count = count;
    this.cancellation = cancellation;
  }

  /** Reads the atoms, and says whether they fit. Only reading shows how many values they have. */
  boolean read(Function<Pipeline, Step> compiler, MemoryBudget budget) {
    List<Pipeline> scans = count.scans();
    long perValue = BYTES_PER_VALUE + BYTES_PER_VALUE_AND_ATOM * scans.size();
    long rows = 0;
    for (Pipeline scan : scans) {
      List<IntArrayList> columns =
          scan.output().stream().map(unused -> new IntArrayList()).toList();
      factors.add(new Factor(scan.output(), columns));
      Step step = compiler.apply(scan);
      step.feed(Batch.unit());
      for (Batch batch = step.next(); batch != null; batch = step.next()) {
        rows += batch.size();
        if (rows > Integer.MAX_VALUE / 4
            || !budget.hasRoom(BYTES_PER_ROW * rows + perValue * ids.size())) {
          return false;
        }
        for (int column = 0; column < columns.size(); column++) {
          number(batch.column(column), batch.size(), columns.get(column));
        }
      }
    }
    return true;
  }

  private void number(long[] values, int size, IntArrayList target) {
    for (int row = 0; row < size; row++) {
      int number = numbers.getOrDefault(values[row], ids.size());
      if (number == ids.size()) {
        numbers.put(values[row], number);
        ids.add(values[row]);
      }
      target.add(number);
    }
  }

  long id(int number) {
    return ids.getLong(number);
  }

  /** For each number of a value, the matches in which the root has it. */
  long[] byRoot() {
    ClosedWalks walks = foldBranches();
    return walks == null ? weights(count.root()) : byRoot(walks);
  }

  long total() {
    ClosedWalks walks = foldBranches();
    long throughHubs = walks == null ? 0 : walks.takeHubs(cancellation);
    return Arrays.stream(walks == null ? weights(count.root()) : byRoot(walks))
        .reduce(throughHubs, Counts::plus);
  }

  private long[] byRoot(ClosedWalks walks) {
    long[] counts = new long[ids.size()];
    for (int value = 0; value < counts.length; value++) {
      cancellation.check();
      counts[value] = walks.take(0, value);
    }
    return counts;
  }

  /** Returns the cycle that is left, if there is one. */
  private @Nullable ClosedWalks foldBranches() {
    int branches = count.branches().size();
    factors.subList(0, branches).forEach(this::fold);
    List<Factor> cycle = factors.subList(branches, factors.size());
    return cycle.isEmpty() ? null : new ClosedWalks(legs(cycle, 0), legs(cycle, 1), ids.size());
  }

  private void fold(Factor branch) {
    cancellation.check();
    IntArrayList parents = branch.columns().get(0);
    long[] sums = new long[ids.size()];
    long[] below = branch.ends().size() == 1 ? null : weights(branch.ends().get(1));
    for (int row = 0; row < parents.size(); row++) {
      long ways = below == null ? 1 : below[branch.columns().get(1).getInt(row)];
      sums[parents.getInt(row)] = Counts.plus(sums[parents.getInt(row)], ways);
    }
    long[] own = weights(branch.ends().get(0));
    Arrays.setAll(own, value -> Counts.times(own[value], sums[value]));
  }

  private List<ClosedWalks.Leg> legs(List<Factor> cycle, int start) {
    List<ClosedWalks.Leg> legs = new ArrayList<>();
    for (Factor edge : cycle) {
      cancellation.check();
      ClosedWalks.Lists lists =
          new ClosedWalks.Lists(
              edge.columns().get(start), edge.columns().get(1 - start), ids.size());
      legs.add(new ClosedWalks.Leg(lists, weights(edge.ends().get(1 - start))));
    }
    return legs;
  }

  private long[] weights(Variable variable) {
    return weights.computeIfAbsent(
        variable,
        unused -> {
          long[] ones = new long[ids.size()];
          Arrays.fill(ones, 1);
          return ones;
        });
  }
}
