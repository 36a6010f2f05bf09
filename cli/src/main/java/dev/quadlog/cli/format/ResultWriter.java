package dev.quadlog.cli.format;

import dev.quadlog.datalog.Rows;
import java.io.IOException;

/** Writes answers in one format. */
public interface ResultWriter {
  void write(Rows rows) throws IOException;

  void write(boolean answer) throws IOException;

  /** A format for solutions writes a triple as one, with three variables. */
  default void writeTriples(Rows triples) throws IOException {
    write(triples);
  }
}
