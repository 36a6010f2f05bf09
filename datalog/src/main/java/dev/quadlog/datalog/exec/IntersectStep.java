package dev.quadlog.datalog.exec;

import dev.quadlog.datalog.plan.Operator;
import dev.quadlog.datalog.plan.Pipeline;
import dev.quadlog.datalog.table.Adjacency;
import dev.quadlog.datalog.table.Batch;
import dev.quadlog.datalog.table.Table;
import org.jspecify.annotations.Nullable;

/**
 * Binds a variable that two atoms constrain by leapfrogging through both lists of its values, as a
 * worst-case optimal join does. A row then costs about the shorter list, where two joins would cost
 * the first.
 */
final class IntersectStep extends Extension {
  private final Side first;
  private final Side second;
  private final int target;
  private final Executor executor;
  private int row = Integer.MAX_VALUE;

  /** An atom's pairs, and what is left of the current row's list. */
  private final class Side {
    final int key;
    final Pipeline scan;
    @Nullable Adjacency pairs;
    int position;
    int end;

    Side(int key, Pipeline scan) {
      this.key = key;
      this.scan = scan;
    }

    Adjacency pairs() {
      if (pairs == null) {
        pairs = executor.run.once(scan, Adjacency.class, this::read);
      }
      return pairs;
    }

    private Adjacency read() {
      Table table = new Table(2, executor.budget);
      executor.prepare(scan).drain(Batch.unit(), table::appendAll);
      Adjacency lists = new Adjacency(table, executor.budget);
      table.release();
      return lists;
    }

    boolean open() {
      int list = pairs().list(input.column(key)[row]);
      position = list < 0 ? 0 : pairs().start(list);
      end = list < 0 ? 0 : pairs().end(list);
      return list >= 0;
    }
  }

  IntersectStep(Layouts layouts, Operator.Intersect intersect, Executor executor) {
    super(layouts);
    this.executor = executor;
    first = new Side(layouts.input().indexOf(intersect.first().output().get(0)), intersect.first());
    second =
        new Side(layouts.input().indexOf(intersect.second().output().get(0)), intersect.second());
    target = layouts.output().indexOf(intersect.variable());
  }

  @Override
  public void feed(Batch rows) {
    input = rows;
    row = -1;
    first.end = 0;
  }

  @Override
  public @Nullable Batch next() {
    int room = output.restart();
    reserve(room);
    int size = 0;
    while (size < room && (hasLists() || nextRow())) {
      size = leapfrog(size, room);
    }
    return emit(size);
  }

  private boolean hasLists() {
    return first.position < first.end && second.position < second.end;
  }

  private boolean nextRow() {
    executor.cancellation.check();
    while (row < input.size() - 1) {
      row++;
      if (first.open() && second.open()) {
        return true;
      }
    }
    return false;
  }

  private int leapfrog(int filled, int room) {
    Adjacency left = first.pairs();
    Adjacency right = second.pairs();
    int size = filled;
    while (size < room && hasLists()) {
      long one = left.value(first.position);
      long other = right.value(second.position);
      if (one < other) {
        first.position = left.seek(first.position + 1, first.end, other);
      } else if (other < one) {
        second.position = right.seek(second.position + 1, second.end, one);
      } else {
        if (target >= 0) {
          output.column(target)[size] = one;
        }
        origins[size++] = row;
        first.position++;
        second.position++;
      }
    }
    return size;
  }
}
