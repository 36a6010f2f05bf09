package dev.quadlog.datalog.exec;

import dev.quadlog.datalog.ast.Constant;
import dev.quadlog.datalog.ast.Variable;
import dev.quadlog.datalog.function.BatchExpression;
import dev.quadlog.datalog.table.Batch;
import dev.quadlog.datalog.table.Terms;
import dev.quadlog.storage.term.TermIds;
import java.util.Arrays;
import java.util.Map;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** A step that gives at most one row for each. */
abstract class Sieve extends Extension {
  private boolean done = true;

  Sieve(Layouts layouts) {
    super(layouts);
  }

  /**
   * Notes the input rows that stay as the origins, writes their new columns, and returns their
   * number.
   */
  abstract int select();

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
    return emit(select());
  }

  final int selectAll() {
    for (int row = 0; row < input.size(); row++) {
      origins[row] = row;
    }
    return input.size();
  }

  static Sieve project(Layouts layouts, Map<Variable, Constant> constants, Terms terms) {
    long[] ids =
        layouts.output().stream()
            .map(constants::get)
            .mapToLong(c -> c == null ? TermIds.NONE : terms.id(c))
            .toArray();
    return new Sieve(layouts) {
      @Override
      int select() {
        for (int column = 0; column < ids.length; column++) {
          if (ids[column] != TermIds.NONE) {
            Arrays.fill(output.column(column), 0, input.size(), ids[column]);
          }
        }
        return selectAll();
      }
    };
  }

  /** Keeps the rows for which a condition is true. */
  static Sieve filter(Layouts layouts, BatchExpression condition) {
    return new Sieve(layouts) {
      @Override
      int select() {
        long[] truths = condition.truths(input);
        int kept = 0;
        for (int row = 0; row < input.size(); row++) {
          origins[kept] = row;
          kept += truths[row] == TermIds.TRUE ? 1 : 0;
        }
        return kept;
      }
    };
  }

  /** Keeps the rows for which two expressions give the same id. The first is never an error. */
  static Sieve same(Layouts layouts, BatchExpression target, BatchExpression value) {
    return new Sieve(layouts) {
      @Override
      int select() {
        long[] targets = target.ids(input);
        long[] values = value.ids(input);
        int kept = 0;
        for (int row = 0; row < input.size(); row++) {
          origins[kept] = row;
          kept += targets[row] == values[row] ? 1 : 0;
        }
        return kept;
      }
    };
  }

  static Sieve assign(Layouts layouts, Variable variable, BatchExpression value) {
    int column = layouts.output().indexOf(variable);
    return new Sieve(layouts) {
      @Override
      int select() {
        long[] ids = value.ids(input);
        long[] target = column >= 0 ? output.column(column) : ids;
        int kept = 0;
        for (int row = 0; row < input.size(); row++) {
          long id = ids[row];
          origins[kept] = row;
          target[kept] = id;
          kept += id != TermIds.NONE ? 1 : 0;
        }
        return kept;
      }
    };
  }

  /** Multiplies the weight of each row by a number, which is asked for when the first row comes. */
  static Sieve multiply(Layouts layouts, LongSupplier factor) {
    return new Sieve(layouts) {
      @Override
      int select() {
        long weight = factor.getAsLong();
        Arrays.fill(output.weigh(), 0, input.size(), weight);
        return weight == 0 ? 0 : selectAll();
      }
    };
  }
}
