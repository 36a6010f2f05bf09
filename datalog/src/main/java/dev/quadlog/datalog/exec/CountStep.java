package dev.quadlog.datalog.exec;

import dev.quadlog.datalog.ast.Variable;
import dev.quadlog.datalog.plan.Operator;
import dev.quadlog.datalog.plan.Pipeline;
import dev.quadlog.datalog.table.Batch;
import dev.quadlog.datalog.table.Counts;
import dev.quadlog.datalog.table.Table;
import dev.quadlog.storage.term.TermIds;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Gives the rows of a grouping from a {@link Tally}, or from the joins if that does not fit the
 * memory.
 */
final class CountStep implements Step {
  private final Operator.Count count;
  private final List<Variable> layout;
  private final Executor executor;
  private final Table results;
  private final Batch output;
  private @Nullable Step joins;
  private int position;

  CountStep(Operator.Count count, List<Variable> layout, Executor executor) {
    this.count = count;
    this.layout = layout;
    this.executor = executor;
    results = new Table(layout.size(), executor.budget);
    output = new Batch(layout.size());
  }

  @Override
  public void feed(Batch rows) {
    if (!tally()) {
      Pipeline.Stage group = new Pipeline.Stage(count.joins(), layout, 1);
      joins = executor.prepare(new Pipeline(List.of(), List.of(group), Pipeline.Duplicates.NONE));
      joins.feed(rows);
    }
  }

  private boolean tally() {
    NumberedRows rows = NumberedRows.read(count.scans(), executor).orElse(null);
    if (rows == null) {
      return false;
    }
    Tally tally = new Tally(count, rows, executor);
    if (count.joins().key().isEmpty()) {
      report(TermIds.NONE, tally.total());
    } else {
      long[] counts = tally.byRoot();
      for (int value = 0; value < counts.length; value++) {
        report(rows.id(value), counts[value]);
      }
    }
    return true;
  }

  private void report(long key, long matches) {
    if (matches > 0) {
      long id = Counts.id(matches, executor.terms);
      long[] row = new long[layout.size()];
      Arrays.setAll(row, column -> layout.get(column).equals(count.root()) ? key : id);
      results.append(row);
    }
  }

  @Override
  public @Nullable Batch next() {
    if (joins != null) {
      return joins.next();
    }
    int start = position;
    position = Math.min(results.size(), start + Batch.MAX_ROWS);
    return start == position ? null : results.read(start, position, output);
  }
}
