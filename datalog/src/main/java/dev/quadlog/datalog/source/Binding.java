package dev.quadlog.datalog.source;

import dev.quadlog.datalog.table.Batch;
import dev.quadlog.storage.term.TermIds;
import java.util.Arrays;
import java.util.List;

/** Where a join finds the known values of an atom's columns, and where it puts the others. */
public final class Binding {
  private final long[] constants;
  private final int[] inputs;
  private final int[] outputs;
  private ScanGuide guide = ScanGuide.NONE;

  /**
   * Each array has an entry for each column of the atom.
   *
   * @param constants the id of a constant, or {@link TermIds#NONE}
   * @param inputs the column of the rows that has the value, or -1
   * @param outputs the column of the output that takes the value, or -1
   */
  public Binding(long[] constants, int[] inputs, int[] outputs) {
    this.constants = constants;
    this.inputs = inputs;
    this.outputs = outputs;
  }

  /** Sets what a scan may leave out, and returns itself. */
  public Binding guidedBy(ScanGuide other) {
    guide = other;
    return this;
  }

  ScanGuide guide() {
    return guide;
  }

  public int arity() {
    return inputs.length;
  }

  public boolean isKnown(int column) {
    return inputs[column] >= 0 || constants[column] != TermIds.NONE;
  }

  /** The column of the rows that has an atom's column, or -1. */
  public int input(int column) {
    return inputs[column];
  }

  /** The column of the output that takes an atom's column, or -1. */
  public int output(int column) {
    return outputs[column];
  }

  /** The value of a known column for one row. */
  public long value(int column, Batch rows, int row) {
    return inputs[column] < 0 ? constants[column] : rows.column(inputs[column])[row];
  }

  /** Fills a batch with the values of some known columns for all rows, and returns it. */
  public Batch values(List<Integer> columns, Batch rows, Batch target) {
    target.resize(rows.size());
    for (int i = 0; i < columns.size(); i++) {
      int column = columns.get(i);
      if (inputs[column] < 0) {
        Arrays.fill(target.column(i), 0, rows.size(), constants[column]);
      } else {
        System.arraycopy(rows.column(inputs[column]), 0, target.column(i), 0, rows.size());
      }
    }
    return target;
  }
}
