package dev.quadlog.datalog;

import dev.quadlog.datalog.exec.Step;
import dev.quadlog.datalog.table.Batch;
import dev.quadlog.datalog.term.Terms;
import dev.quadlog.storage.term.TermKind;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.jena.graph.Node;
import org.jspecify.annotations.Nullable;

/** The rows of an output, computed as they are read. They are good while the snapshot is open. */
public final class Rows {
  private final List<String> columns;
  private final Step step;
  private final Terms terms;
  private Batch batch = Batch.unit();
  private int row;

  Rows(List<String> columns, Step step, Terms terms) {
    this.columns = columns;
    this.step = step;
    this.terms = terms;
  }

  public List<String> columns() {
    return columns;
  }

  /** Moves to the next row, at first the first, and says whether there is one. */
  public boolean next() {
    if (row + 1 < batch.size()) {
      row++;
      return true;
    }
    Batch more = step.next();
    batch = more == null ? Batch.unit() : more;
    row = 0;
    return more != null;
  }

  /** Whether the current row has no labelled null, which stands for some unknown term. */
  public boolean isCertain() {
    return IntStream.range(0, columns.size())
        .noneMatch(column -> TermKind.of(id(column)) == TermKind.LABELLED_NULL);
  }

  /** A term of the current row; null if it is unbound or stands for the default graph. */
  public @Nullable Node get(int column) {
    long id = id(column);
    return Terms.isTerm(id) ? terms.node(id) : null;
  }

  long id(int column) {
    return batch.column(column)[row];
  }
}
