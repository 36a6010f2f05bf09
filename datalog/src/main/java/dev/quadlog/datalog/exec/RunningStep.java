package dev.quadlog.datalog.exec;

import dev.quadlog.common.MemoryBudget;
import dev.quadlog.common.QuadlogException;
import dev.quadlog.datalog.ast.Aggregation;
import dev.quadlog.datalog.ast.Term;
import dev.quadlog.datalog.function.BatchExpression;
import dev.quadlog.datalog.plan.Operator;
import dev.quadlog.datalog.table.Batch;
import dev.quadlog.datalog.table.Table;
import dev.quadlog.datalog.table.Terms;
import dev.quadlog.storage.term.TermIds;
import dev.quadlog.storage.value.Arithmetic;
import dev.quadlog.storage.value.ExactNumber;
import dev.quadlog.storage.value.Numeric;
import dev.quadlog.storage.value.Value;
import it.unimi.dsi.fastutil.ints.IntLinkedOpenHashSet;
import it.unimi.dsi.fastutil.ints.IntSet;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.apache.jena.sparql.util.FmtUtils;
import org.jspecify.annotations.Nullable;

/** A monotonic aggregate. For each batch it gives the groups whose values have moved on. */
final class RunningStep implements Step {
  private static final int STATE_BYTES = 64;

  private final Aggregation aggregation;
  private final BatchExpression argument;
  private final Terms terms;
  private final MemoryBudget budget;

  /** The input columns of the key, followed by those of the contributors. */
  private final int[] columns;

  /** For each output column, its place in the key, or -1 for the result. */
  private final int[] places;

  private final Table groups;
  private final Table contributors;

  /** The best value of each contributor. A least or greatest value has one for each group. */
  private final LongArrayList best = new LongArrayList();

  private final List<Value> sums = new ArrayList<>();
  private final IntSet moved = new IntLinkedOpenHashSet();
  private final Batch output;

  RunningStep(
      Extension.Layouts layouts,
      Operator.Running running,
      BatchExpression argument,
      Terms terms,
      MemoryBudget budget) {
    this.argument = argument;
    this.terms = terms;
    this.budget = budget;
    aggregation = running.aggregation();
    columns =
        layouts.inputColumns(
            Stream.concat(
                    running.key().stream(),
                    aggregation.contributors().stream().flatMap(Term::variables))
                .toList());
    places = layouts.output().stream().mapToInt(running.key()::indexOf).toArray();
    groups = new Table(running.key().size(), budget);
    contributors = new Table(columns.length, budget);
    output = new Batch(places.length);
  }

  @Override
  public void feed(Batch rows) {
    long[] tuple = new long[columns.length];
    long[] values = argument.ids(rows);
    for (int row = 0; row < rows.size(); row++) {
      long value = values[row];
      if (!Terms.isTerm(value)) {
        continue;
      }
      rows.copyRow(row, columns, tuple);
      int contributor = contributors.intern(tuple);
      if (contributor == best.size()) {
        budget.charge(STATE_BYTES);
        best.add(TermIds.NONE);
      }
      long old = best.getLong(contributor);
      if (old == TermIds.NONE || improves(value, old)) {
        best.set(contributor, value);
        int group = groups.intern(tuple);
        moved.add(group);
        if (!aggregation.kind().selects()) {
          add(group, value, old);
        }
      }
    }
  }

  private boolean improves(long value, long old) {
    int order = terms.order().compare(value, old);
    return aggregation.kind() == Aggregation.Kind.MMIN ? order < 0 : order > 0;
  }

  private void add(int group, long id, long old) {
    Value value = terms.value(id);
    if (!(value instanceof Numeric number && number.toDouble() >= 0)) {
      throw new QuadlogException(
          "msum in a recursion needs numbers that are not negative, but got "
              + FmtUtils.stringForNode(terms.node(id)));
    }
    if (group == sums.size()) {
      sums.add(ExactNumber.integer(0));
    }
    Value gain = old == TermIds.NONE ? value : Arithmetic.subtract(value, terms.value(old));
    sums.set(group, Arithmetic.add(sums.get(group), gain));
  }

  @Override
  public @Nullable Batch next() {
    if (moved.isEmpty()) {
      return null;
    }
    int[] changed = moved.toIntArray();
    moved.clear();
    output.resize(changed.length);
    for (int row = 0; row < changed.length; row++) {
      int group = changed[row];
      long result = aggregation.kind().selects() ? best.getLong(group) : terms.id(sums.get(group));
      for (int column = 0; column < places.length; column++) {
        output.column(column)[row] =
            places[column] < 0 ? result : groups.get(group, places[column]);
      }
    }
    return output;
  }
}
