package dev.quadlog.cli.format;

import dev.quadlog.datalog.Rows;
import org.apache.jena.graph.Triple;

/** N-Triples. */
final class TriplesWriter extends GraphWriter {
  private static final Notation TERMS = Notation.likeTurtle(TermSyntax::full);

  private final ByteSink out;

  TriplesWriter(ByteSink out) {
    this.out = out;
  }

  @Override
  public void writeTriples(Rows triples) {
    Cells cells = new Cells(triples, TERMS);
    while (triples.next()) {
      for (int column = 0; column < 3; column++) {
        out.write(cells.get(column));
        out.write(' ');
      }
      out.write('.');
      out.write('\n');
    }
  }

  @Override
  void start(boolean solutions) {}

  @Override
  void add(Triple triple) {
    out.write(TermSyntax.statement(triple, null));
  }

  @Override
  void finish() {}
}
