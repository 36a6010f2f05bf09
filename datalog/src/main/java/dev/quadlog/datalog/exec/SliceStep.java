package dev.quadlog.datalog.exec;

import dev.quadlog.common.MemoryBudget;
import dev.quadlog.datalog.ast.Variable;
import dev.quadlog.datalog.plan.Operator;
import dev.quadlog.datalog.table.Batch;
import dev.quadlog.datalog.table.Table;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Skips some rows of each partition, and hands on some more. If all rows are one partition, it then
 * reads no further.
 */
final class SliceStep extends Sieve {
  private final Operator.Slice slice;
  private final int[] columns;
  private final long[] key;
  private final Table partitions;
  private final LongArrayList counts = new LongArrayList();

  private SliceStep(Layouts layouts, Operator.Slice slice, MemoryBudget budget) {
    super(layouts);
    this.slice = slice;
    columns = layouts.inputColumns(slice.partition());
    key = new long[columns.length];
    partitions = new Table(columns.length, budget);
  }

  static Step over(Step child, Operator.Slice slice, MemoryBudget budget) {
    List<Variable> layout = slice.child().output();
    SliceStep sieve = new SliceStep(new Layouts(layout, layout), slice, budget);
    return new Step() {
      @Override
      public void feed(Batch rows) {
        if (!sieve.isComplete()) {
          child.feed(rows);
        }
      }

      @Override
      public @Nullable Batch next() {
        Batch kept = null;
        while (kept == null && !sieve.isComplete()) {
          Batch batch = child.next();
          if (batch == null) {
            break;
          }
          sieve.feed(batch);
          kept = sieve.next();
        }
        return kept;
      }
    };
  }

  private boolean isComplete() {
    return slice.limit() == 0
        || (columns.length == 0
            && !counts.isEmpty()
            && counts.getLong(0) - slice.offset() >= slice.limit());
  }

  @Override
  int select() {
    int kept = 0;
    for (int row = 0; row < input.size(); row++) {
      origins[kept] = row;
      kept += keeps(row) ? 1 : 0;
    }
    return kept;
  }

  private boolean keeps(int row) {
    input.copyRow(row, columns, key);
    int partition = partitions.intern(key);
    if (partition == counts.size()) {
      counts.add(0);
    }
    long position = counts.set(partition, counts.getLong(partition) + 1) - slice.offset();
    return position >= 0 && position < slice.limit();
  }
}
