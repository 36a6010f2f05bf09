package dev.quadlog.datalog.exec;

import dev.quadlog.datalog.ast.Constant;
import dev.quadlog.datalog.ast.Term;
import dev.quadlog.datalog.table.Batch;
import dev.quadlog.datalog.table.HashIndex;
import dev.quadlog.datalog.table.Terms;
import java.util.Arrays;
import java.util.List;

/** Reads the values that a join looks up: constants, and columns of the input. */
final class Probe {
  final long[] key;

  /** The input column of each value, or -1 for a constant. */
  private final int[] columns;

  private final boolean hasConstants;

  Probe(List<Term> known, Extension.Layouts layouts, Terms terms) {
    columns = layouts.inputColumns(known);
    hasConstants = known.stream().anyMatch(Constant.class::isInstance);
    key = known.stream().mapToLong(term -> term instanceof Constant c ? terms.id(c) : 0).toArray();
  }

  /** Fills {@link #key} from a row. */
  long[] read(Batch batch, int row) {
    for (int i = 0; i < columns.length; i++) {
      if (columns[i] >= 0) {
        key[i] = batch.column(columns[i])[row];
      }
    }
    return key;
  }

  void prefetch(HashIndex index, Batch batch) {
    if (!hasConstants) {
      index.prefetch(batch, columns);
    }
  }

  long[][] columnsOf(Batch batch) {
    return Arrays.stream(columns)
        .filter(c -> c >= 0)
        .mapToObj(batch::column)
        .toArray(long[][]::new);
  }
}
