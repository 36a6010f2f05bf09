package dev.quadlog.datalog;

import dev.quadlog.datalog.exec.Step;
import dev.quadlog.datalog.table.Batch;
import dev.quadlog.datalog.table.Terms;
import dev.quadlog.storage.term.TermKind;
import java.util.List;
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
    for (int column = 0; column < columns.size(); column++) {
      if (TermKind.of(id(column)) == TermKind.LABELLED_NULL) {
        return false;
      }
    }
    return true;
  }

  /** A term of the current row; null if it is unbound or stands for the default graph. */
  public @Nullable Node get(int column) {
    long id = id(column);
    return Terms.isTerm(id) ? terms.node(id) : null;
  }

  /**
   * A number that stands for a term of the current row. Among these rows, equal terms have equal
   * keys.
   */
  public long key(int column) {
    return id(column);
  }

  /** The UTF-8 of an IRI, or null for any other term. */
  public byte @Nullable [] iri(int column) {
    return text(column, TermKind.IRI);
  }

  /** The UTF-8 of an {@code xsd:string}, or null for any other term. */
  public byte @Nullable [] string(int column) {
    return text(column, TermKind.STRING);
  }

  private byte @Nullable [] text(int column, TermKind kind) {
    long id = id(column);
    return TermKind.of(id) == kind ? terms.text(id).bytes() : null;
  }

  long id(int column) {
    return batch.column(column)[row];
  }
}
