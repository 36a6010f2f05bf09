package dev.quadlog.datalog.exec;

import dev.quadlog.datalog.ast.Atom;
import dev.quadlog.datalog.ast.Constant;
import dev.quadlog.datalog.ast.Term;
import dev.quadlog.datalog.ast.Variable;
import dev.quadlog.datalog.plan.Pipeline;
import dev.quadlog.datalog.source.Binding;
import dev.quadlog.datalog.table.Batch;
import dev.quadlog.datalog.table.Counts;
import dev.quadlog.datalog.table.Terms;
import dev.quadlog.storage.term.TermIds;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A step whose every output row stems from one input row. It notes which, and the columns that are
 * only carried along are copied in one go.
 */
abstract class Extension implements Step {
  /** The variables that a step is given, and those that it hands on. */
  record Layouts(List<Variable> input, List<Variable> output) {
    static Layouts of(Pipeline plan, int stage) {
      return new Layouts(
          stage == 0 ? plan.input() : plan.stages().get(stage - 1).output(),
          plan.stages().get(stage).output());
    }

    Binding bind(Atom atom, Terms terms) {
      long[] constants = new long[atom.arity()];
      Arrays.setAll(
          constants, i -> atom.argument(i) instanceof Constant c ? terms.id(c) : TermIds.NONE);
      return new Binding(constants, inputColumns(atom.arguments()), newColumns(atom.arguments()));
    }

    int[] inputColumns(List<? extends Term> terms) {
      Map<Term, Integer> columns = new HashMap<>();
      input.forEach(variable -> columns.put(variable, columns.size()));
      return terms.stream().mapToInt(term -> columns.getOrDefault(term, -1)).toArray();
    }

    /** The column of the output that each term is to fill, or -1. */
    int[] newColumns(List<? extends Term> terms) {
      return terms.stream().mapToInt(t -> input.contains(t) ? -1 : output.indexOf(t)).toArray();
    }
  }

  final Batch output;
  private final int[] carried;
  Batch input = Batch.unit();

  /** The input row of each output row. */
  int[] origins = new int[0];

  Extension(Layouts layouts) {
    output = new Batch(layouts.output().size());
    carried = layouts.inputColumns(layouts.output());
  }

  /** Makes room for so many output rows. */
  final void reserve(int rows) {
    output.resize(rows);
    output.dropWeights();
    if (origins.length < rows) {
      origins = new int[Math.max(rows, Math.min(Batch.MAX_ROWS, 2 * origins.length))];
    }
  }

  /** Completes the first {@code rows} of the output, if there are any. Weights multiply. */
  final @Nullable Batch emit(int rows) {
    for (int column = 0; column < carried.length; column++) {
      if (carried[column] >= 0) {
        long[] from = input.column(carried[column]);
        long[] to = output.column(column);
        for (int row = 0; row < rows; row++) {
          to[row] = from[origins[row]];
        }
      }
    }
    long[] weights = input.weights();
    if (weights != null) {
      carryWeights(weights, rows);
    }
    return rows == 0 ? null : output.resize(rows);
  }

  private void carryWeights(long[] from, int rows) {
    boolean own = output.weights() != null;
    long[] to = output.weigh();
    for (int row = 0; row < rows; row++) {
      to[row] = own ? Counts.times(to[row], from[origins[row]]) : from[origins[row]];
    }
  }
}
