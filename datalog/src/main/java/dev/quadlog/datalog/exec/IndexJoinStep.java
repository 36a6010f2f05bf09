package dev.quadlog.datalog.exec;

import dev.quadlog.common.RadixSort;
import dev.quadlog.datalog.ast.Term;
import dev.quadlog.datalog.plan.Operator;
import dev.quadlog.datalog.table.Batch;
import dev.quadlog.datalog.term.Terms;
import dev.quadlog.storage.relation.Index;
import dev.quadlog.storage.relation.IndexCursor;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Joins with a stored index, in ascending order of the probes. */
final class IndexJoinStep extends Extension {
  private final IndexCursor cursor;
  private final Probe probe;
  private final int prefix;
  private final int width;
  private final int[] targets;
  private final long[] skipped;
  private final RadixSort sort = new RadixSort();
  private int[] order = new int[0];
  private int position = Integer.MAX_VALUE;
  private int row;

  /** Whether the cursor is on a match of {@code row} that has not been handed on. */
  private boolean matching;

  IndexJoinStep(Layouts layouts, Operator.IndexJoin join, Terms terms) {
    super(layouts);
    Index index = join.index();
    List<Term> arguments =
        IntStream.range(0, index.arity())
            .mapToObj(i -> join.atom().argument(index.column(i)))
            .toList();
    cursor = index.cursor();
    prefix = join.prefix();
    width = join.width();
    probe = new Probe(arguments.subList(0, prefix), layouts, terms);
    targets = layouts.newColumns(arguments);
    skipped = new long[width];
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
      int count = width < targets.length ? 1 : Math.min(room - size, cursor.run(probe.key, prefix));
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

  private boolean advance(int count) {
    if (width == targets.length) {
      return cursor.advance(count);
    }
    Arrays.setAll(skipped, cursor::get);
    return cursor.skip(skipped, width);
  }
}
