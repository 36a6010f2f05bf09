package dev.quadlog.datalog.exec;

import dev.quadlog.datalog.plan.Operator;
import dev.quadlog.datalog.table.Batch;
import dev.quadlog.datalog.table.OrderKey;
import dev.quadlog.datalog.table.Table;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Collects its child's rows, a table for each thread, and has a {@link RangeSort} order them. If
 * only the first rows are wanted, each thread drops the others along the way, and a scan in the
 * order of the leading key stops reading them.
 */
final class SortStep extends Blocking {
  private static final int MIN_PRUNED_ROWS = 1024;

  private final Operator.Sort sort;
  private final Executor executor;
  private final @Nullable Cutoff cutoff;

  SortStep(Operator.Sort sort, Executor executor) {
    super(sort.child().output().size());
    this.sort = sort;
    this.executor = executor;
    cutoff = sort.child().directedScan().map(executor::cutoff).orElse(null);
  }

  @Override
  List<Table> compute(Batch input) {
    List<Collector> collectors = executor.drain(sort.child(), input, Collector::new);
    if (cutoff != null) {
      cutoff.set(null);
    }
    return new RangeSort(sort.order(), executor)
        .sort(collectors.stream().map(collector -> collector.table).toList(), sort.first());
  }

  private final class Collector implements Consumer<Batch> {
    private final Executor lane;
    private final @Nullable OrderKey[] keys = new OrderKey[sort.order().size()];
    private int[] kept = {};
    Table table;

    /** The last row that is wanted, of the rows so far. */
    private @Nullable RowBound bound;

    Collector(Executor lane) {
      this.lane = lane;
      table = new Table(sort.child().output().size(), lane.budget);
    }

    @Override
    public void accept(Batch rows) {
      RowBound last = bound;
      if (last == null) {
        table.appendAll(rows);
      } else {
        kept = kept.length < rows.size() ? new int[rows.size()] : kept;
        int count = 0;
        for (int row = 0; row < rows.size(); row++) {
          Arrays.fill(keys, null);
          kept[count] = row;
          count += last.placeOf(rows, row, keys, lane.terms) < 0 ? 1 : 0;
        }
        table.appendAll(rows, kept, count);
      }
      boolean scanWaits = cutoff != null && last == null && table.size() >= sort.first();
      if (scanWaits || (table.size() > MIN_PRUNED_ROWS && table.size() / 2 > sort.first())) {
        prune();
      }
    }

    private void prune() {
      List<Table> best = new RangeSort(sort.order(), lane).sort(List.of(table), sort.first());
      table = new Table(table.arity(), lane.budget);
      for (Table part : best) {
        part.forEachBatch(table::appendAll);
        part.release();
      }
      if (table.size() > 0) {
        bound =
            new RowBound(
                table.read(table.size() - 1, new long[table.arity()]), sort.order(), lane.terms);
      }
      if (cutoff != null) {
        cutoff.set(bound);
      }
    }
  }
}
