package dev.quadlog.cli.format;

import dev.quadlog.datalog.Rows;

/** Writes answers in one format. */
interface ResultWriter {
  void write(Rows rows);

  void write(boolean answer);

  /** A format for solutions writes a triple as one, with three variables. */
  default void writeTriples(Rows triples) {
    write(triples);
  }
}
