package dev.quadlog.datalog.exec;

import dev.quadlog.datalog.ast.Modifiers;
import dev.quadlog.datalog.plan.Operator;
import dev.quadlog.datalog.table.Batch;
import dev.quadlog.datalog.table.OrderKey;
import dev.quadlog.datalog.table.Table;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Collects its child's rows, a table for each thread, and has a {@link RangeSort} order them. If
 * only the first rows are wanted, each thread drops the others along the way.
 */
final class SortStep extends Blocking {
  private static final int MIN_PRUNED_ROWS = 1024;

  private final Operator.Sort sort;
  private final Executor executor;

  SortStep(Operator.Sort sort, Executor executor) {
    super(sort.child().output().size());
    this.sort = sort;
    this.executor = executor;
  }

  @Override
  List<Table> compute(Batch input) {
    List<Collector> collectors = executor.drain(sort.child(), input, Collector::new);
    return new RangeSort(sort.order(), executor)
        .sort(collectors.stream().map(collector -> collector.table).toList(), sort.first());
  }

  private final class Collector implements Consumer<Batch> {
    private final Executor lane;
    private final Modifiers.SortKey leading = sort.order().get(0);
    private int[] kept = {};
    Table table;

    /** The leading key of the last row that is wanted, of the rows so far. */
    private @Nullable OrderKey cutoff;

    private long cutoffId;

    Collector(Executor lane) {
      this.lane = lane;
      table = new Table(sort.child().output().size(), lane.budget);
    }

    @Override
    public void accept(Batch rows) {
      OrderKey last = cutoff;
      if (last == null) {
        table.appendAll(rows);
      } else {
        long[] ids = rows.column(leading.column());
        kept = kept.length < rows.size() ? new int[rows.size()] : kept;
        int count = 0;
        for (int row = 0; row < rows.size(); row++) {
          int beyond =
              OrderKey.isOrderOfIds(ids[row], cutoffId)
                  ? Long.compare(ids[row], cutoffId)
                  : OrderKey.of(ids[row], lane.terms).compareTo(last);
          kept[count] = row;
          count += (leading.descending() ? beyond >= 0 : beyond <= 0) ? 1 : 0;
        }
        table.appendAll(rows, kept, count);
      }
      if (table.size() > MIN_PRUNED_ROWS && table.size() / 2 > sort.first()) {
        prune();
      }
    }

    private void prune() {
      List<Table> best = new RangeSort(sort.order(), lane).sort(List.of(table), sort.first());
      table = new Table(table.arity(), lane.budget);
      for (Table part : best) {
        part.forEach(table::append);
        part.release();
      }
      if (table.size() > 0) {
        cutoffId = table.get(table.size() - 1, leading.column());
        cutoff = OrderKey.of(cutoffId, lane.terms);
      }
    }
  }
}
