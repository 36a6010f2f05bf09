package dev.quadlog.datalog.exec;

import dev.quadlog.common.Cancellation;
import dev.quadlog.datalog.ast.Variable;
import dev.quadlog.datalog.expression.Evaluator;
import dev.quadlog.datalog.expression.Truth;
import dev.quadlog.datalog.table.Batch;
import dev.quadlog.storage.term.TermIds;
import org.jspecify.annotations.Nullable;

/** A step that gives at most one row for each. */
abstract class Selection extends Extension {
  private boolean done = true;

  Selection(Layouts layouts) {
    super(layouts);
  }

  /** Says whether an input row stays, and if so writes its new columns at {@code target}. */
  abstract boolean keep(int row, int target);

  @Override
  public void feed(Batch rows) {
    input = rows;
    done = false;
  }

  @Override
  public final @Nullable Batch next() {
    if (done) {
      return null;
    }
    done = true;
    reserve(input.size());
    int kept = 0;
    for (int row = 0; row < input.size(); row++) {
      if (keep(row, kept)) {
        origins[kept++] = row;
      }
    }
    return emit(kept);
  }

  static Selection project(Layouts layouts) {
    return new Selection(layouts) {
      @Override
      boolean keep(int row, int target) {
        return true;
      }
    };
  }

  static Selection filter(Layouts layouts, Evaluator test, Cancellation cancellation) {
    return new Selection(layouts) {
      @Override
      boolean keep(int row, int target) {
        cancellation.check();
        return test.test(input, row) == Truth.TRUE;
      }
    };
  }

  static Selection assign(
      Layouts layouts, Variable variable, Evaluator value, Cancellation cancellation) {
    int column = layouts.output().indexOf(variable);
    return new Selection(layouts) {
      @Override
      boolean keep(int row, int target) {
        cancellation.check();
        long id = value.id(input, row);
        if (column >= 0) {
          output.column(column)[target] = id;
        }
        return id != TermIds.NONE;
      }
    };
  }
}
