package dev.quadlog.datalog.exec;

import dev.quadlog.common.RadixSort;
import dev.quadlog.datalog.ast.Term;
import dev.quadlog.datalog.plan.Operator;
import dev.quadlog.datalog.source.StoredFacts;
import dev.quadlog.datalog.table.Batch;
import dev.quadlog.datalog.table.Terms;
import dev.quadlog.storage.relation.Index;
import dev.quadlog.storage.relation.IndexCursor;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Joins with a stored index, in ascending order of the probes. */
final class IndexJoinStep extends Extension {
  private final Index index;
  private final IndexCursor cursor;
  private final Probe probe;
  private final int prefix;
  private final int width;
  private final int[] targets;
  private final long[] tuple;
  private final RadixSort sort = new RadixSort();

  /** The known columns that the index does not start with, and their values. */
  private final int[] residue;

  private final Probe residual;

  private final @Nullable Predicate<long[]> hidden;

  /** Whether each tuple of a range must be looked at. */
  private final boolean sifts;

  private int[] order = new int[0];
  private int position = Integer.MAX_VALUE;
  private int row;

  /** Whether the cursor is on a tuple for {@code row} that has not been handed on. */
  private boolean matching;

  IndexJoinStep(Layouts layouts, Operator.IndexJoin join, StoredFacts.Layer layer, Terms terms) {
    super(layouts);
    index = layer.relation().indexes().get(join.order());
    hidden = layer.hidden();
    List<Term> arguments = join.atom().arguments(join.columns());
    cursor = index.cursor();
    prefix = join.prefix();
    width = join.width();
    probe = new Probe(arguments.subList(0, prefix), layouts, terms);
    targets = layouts.newColumns(arguments);
    tuple = new long[arguments.size()];
    List<Integer> unchecked = new ArrayList<>(join.atom().columns(layouts::knows));
    unchecked.removeAll(join.columns().subList(0, prefix));
    residue = unchecked.stream().mapToInt(column -> column).toArray();
    residual = new Probe(join.atom().arguments(unchecked), layouts, terms);
    sifts = hidden != null || residue.length > 0;
  }

  @Override
  public void feed(Batch rows) {
    input = rows;
    order = sort.order(probe.columnsOf(rows), rows.size());
    position = 0;
    matching = false;
  }

  @Override
  public @Nullable Batch next() {
    if (!matching && position >= input.size()) {
      return null;
    }
    int room = output.restart();
    reserve(room);
    int size = 0;
    while (size < room && (matching || findMatch())) {
      if (sifts && !counts()) {
        matching = cursor.next() && cursor.startsWith(probe.key, prefix);
        continue;
      }
      int count =
          sifts || width < targets.length
              ? 1
              : Math.min(room - size, cursor.run(probe.key, prefix));
      for (int i = prefix; i < width; i++) {
        if (targets[i] >= 0) {
          cursor.copy(i, count, output.column(targets[i]), size);
        }
      }
      Arrays.fill(origins, size, size + count, row);
      size += count;
      matching = width > prefix && advance(count) && cursor.startsWith(probe.key, prefix);
    }
    return emit(size);
  }

  private boolean findMatch() {
    while (position < input.size()) {
      row = order[position++];
      if (cursor.find(probe.read(input, row), prefix)) {
        return true;
      }
    }
    return false;
  }

  /** Whether the tuple at the cursor is a match. */
  private boolean counts() {
    for (int i = 0; i < tuple.length; i++) {
      tuple[index.column(i)] = cursor.get(i);
    }
    long[] expected = residual.read(input, row);
    for (int i = 0; i < residue.length; i++) {
      if (tuple[residue[i]] != expected[i]) {
        return false;
      }
    }
    return hidden == null || !hidden.test(tuple);
  }

  private boolean advance(int count) {
    if (width == targets.length) {
      return cursor.advance(count);
    }
    for (int i = 0; i < width; i++) {
      tuple[i] = cursor.get(i);
    }
    return cursor.skip(tuple, width);
  }
}
