package dev.quadlog.datalog.exec;

import dev.quadlog.datalog.plan.Operator;
import dev.quadlog.datalog.table.Batch;
import dev.quadlog.storage.term.TermIds;
import java.util.Arrays;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;

/** Semi, anti and outer joins. Tags never repeat, so the inner steps take no row for an old one. */
final class ApplyStep extends Extension {
  private final Operator.Mode mode;
  private final Step inner;
  private final int[] sources;
  private final int[] targets;
  private final Batch tagged;
  private final BitSet matched = new BitSet();
  private long firstTag;
  private boolean done = true;

  ApplyStep(Layouts layouts, Operator.Apply apply, Step inner) {
    super(layouts);
    this.inner = inner;
    mode = apply.mode();
    sources = layouts.inputColumns(apply.inner().input());
    targets = layouts.newColumns(apply.inner().output());
    tagged = new Batch(sources.length);
  }

  @Override
  public void feed(Batch rows) {
    input = rows;
    firstTag += tagged.size();
    tagged.resize(rows.size());
    for (int row = 0; row < rows.size(); row++) {
      tagged.column(0)[row] = firstTag + row;
    }
    for (int column = 1; column < sources.length; column++) {
      System.arraycopy(rows.column(sources[column]), 0, tagged.column(column), 0, rows.size());
    }
    matched.clear();
    done = false;
    inner.feed(tagged);
  }

  @Override
  public @Nullable Batch next() {
    while (!done) {
      boolean decided = mode != Operator.Mode.OUTER && matched.nextClearBit(0) == input.size();
      Batch matches = decided ? null : inner.next();
      done = matches == null;
      Batch result = matches == null ? unmatched() : accept(matches);
      if (result != null) {
        return result;
      }
    }
    return null;
  }

  private @Nullable Batch accept(Batch matches) {
    reserve(matches.size());
    int size = 0;
    for (int i = 0; i < matches.size(); i++) {
      int row = (int) (matches.column(0)[i] - firstTag);
      if (mode == Operator.Mode.OUTER || (mode == Operator.Mode.SEMI && !matched.get(row))) {
        origins[size++] = row;
      }
      matched.set(row);
    }
    for (int column = 1; column < targets.length; column++) {
      System.arraycopy(matches.column(column), 0, output.column(targets[column]), 0, size);
    }
    long[] weights = matches.weights();
    if (weights != null) {
      System.arraycopy(weights, 0, output.weigh(), 0, size);
    }
    return emit(size);
  }

  private @Nullable Batch unmatched() {
    if (mode == Operator.Mode.SEMI) {
      return null;
    }
    reserve(input.size());
    int size = 0;
    for (int row = matched.nextClearBit(0);
        row < input.size();
        row = matched.nextClearBit(row + 1)) {
      origins[size++] = row;
    }
    for (int column = 1; column < targets.length; column++) {
      Arrays.fill(output.column(targets[column]), 0, size, TermIds.UNBOUND);
    }
    return emit(size);
  }
}
