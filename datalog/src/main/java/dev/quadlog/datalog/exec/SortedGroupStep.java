package dev.quadlog.datalog.exec;

import dev.quadlog.common.MemoryBudget;
import dev.quadlog.datalog.ast.Variable;
import dev.quadlog.datalog.function.Accumulator;
import dev.quadlog.datalog.plan.Operator;
import dev.quadlog.datalog.table.Batch;
import dev.quadlog.datalog.table.TupleSet;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Aggregates rows whose groups come one after the other. It holds the groups of one batch at a
 * time.
 */
final class SortedGroupStep implements Step {
  private final Operator.Group group;
  private final Executor executor;
  private final Step child;
  private final int[] places;
  private final MemoryBudget account;
  private final List<TupleSet> seen;
  private final Folding folding;
  private final Batch output;

  /** The keys of the groups that are open. */
  private final LongArrayList[] keys;

  private List<Accumulator> accumulators = List.of();
  private int[] numbers = {};
  private boolean done = true;

  SortedGroupStep(Operator.Group group, List<Variable> layout, Executor executor) {
    this.group = group;
    this.executor = executor;
    child = executor.prepare(group.child());
    places = Folding.places(group, layout);
    account = executor.budget.portion();
    seen = Folding.newSets(group, executor.budget);
    folding = new Folding(group, executor, seen);
    output = new Batch(places.length);
    keys =
        Stream.generate(LongArrayList::new).limit(group.key().size()).toArray(LongArrayList[]::new);
  }

  @Override
  public void feed(Batch rows) {
    child.feed(rows);
    seen.forEach(TupleSet::clear);
    restart();
    done = false;
  }

  @Override
  public @Nullable Batch next() {
    while (!done) {
      Batch rows = child.next();
      done = rows == null;
      Batch finished = rows == null ? finish() : add(folding.fold(rows));
      if (finished != null) {
        return finished;
      }
    }
    return null;
  }

  /**
   * Folds a batch, and returns the groups that it shows to be complete. Its last group stays open.
   */
  private @Nullable Batch add(Batch rows) {
    int lastStart = rows.size() - 1;
    while (lastStart > 0 && continues(rows, lastStart)) {
      lastStart--;
    }
    accumulate(rows, 0, lastStart);
    Batch finished = continues(rows, lastStart) ? null : finish();
    accumulate(rows, lastStart, rows.size());
    return finished;
  }

  /** Whether a row has the key of the row before it, which may have been in the last batch. */
  private boolean continues(Batch rows, int row) {
    boolean same = row > 0 || !keys[0].isEmpty();
    for (int column = 0; same && column < keys.length; column++) {
      same =
          rows.column(column)[row]
              == (row > 0 ? rows.column(column)[row - 1] : keys[column].topLong());
    }
    return same;
  }

  private void accumulate(Batch rows, int from, int to) {
    numbers = numbers.length < rows.size() ? new int[rows.size()] : numbers;
    Arrays.fill(numbers, 0, rows.size(), -1);
    for (int row = from; row < to; row++) {
      if (!continues(rows, row)) {
        for (int column = 0; column < keys.length; column++) {
          keys[column].add(rows.column(column)[row]);
        }
        for (int fold = 0; fold < accumulators.size(); fold++) {
          accumulators.get(fold).addGroup();
        }
      }
      numbers[row] = keys[0].size() - 1;
    }
    Folding.accumulate(group, accumulators, rows, folding, numbers);
  }

  /**
   * The rows of the open groups, which are at most as many as a batch has; null if there is none.
   */
  private @Nullable Batch finish() {
    int size = keys[0].size();
    output.resize(size);
    for (int column = 0; column < places.length; column++) {
      int fold = places[column] - keys.length;
      for (int row = 0; row < size; row++) {
        output.column(column)[row] =
            fold < 0 ? keys[places[column]].getLong(row) : accumulators.get(fold).result(row);
      }
    }
    restart();
    return size == 0 ? null : output;
  }

  private void restart() {
    Arrays.stream(keys).forEach(LongArrayList::clear);
    account.releaseAll();
    accumulators =
        group.aggregations().stream()
            .map(fold -> Accumulator.of(fold, executor.terms, account))
            .toList();
  }
}
