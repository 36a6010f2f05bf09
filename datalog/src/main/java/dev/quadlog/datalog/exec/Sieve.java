package dev.quadlog.datalog.exec;

import dev.quadlog.common.Cancellation;
import dev.quadlog.datalog.ast.Constant;
import dev.quadlog.datalog.ast.Variable;
import dev.quadlog.datalog.function.Evaluator;
import dev.quadlog.datalog.function.Truth;
import dev.quadlog.datalog.table.Batch;
import dev.quadlog.datalog.table.Terms;
import dev.quadlog.storage.term.TermIds;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A step that gives at most one row for each. */
abstract class Sieve extends Extension {
  private boolean done = true;

  Sieve(Layouts layouts) {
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

  static Sieve project(Layouts layouts, Map<Variable, Constant> constants, Terms terms) {
    long[] ids =
        layouts.output().stream()
            .map(constants::get)
            .mapToLong(c -> c == null ? TermIds.NONE : terms.id(c))
            .toArray();
    return new Sieve(layouts) {
      @Override
      boolean keep(int row, int target) {
        // The columns that are carried along are overwritten afterwards.
        for (int column = 0; column < ids.length; column++) {
          output.column(column)[target] = ids[column];
        }
        return true;
      }
    };
  }

  static Sieve filter(Layouts layouts, Evaluator test, Cancellation cancellation) {
    return new Sieve(layouts) {
      @Override
      boolean keep(int row, int target) {
        cancellation.check();
        return test.test(input, row) == Truth.TRUE;
      }
    };
  }

  static Sieve assign(
      Layouts layouts, Variable variable, Evaluator value, Cancellation cancellation) {
    int column = layouts.output().indexOf(variable);
    return new Sieve(layouts) {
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
