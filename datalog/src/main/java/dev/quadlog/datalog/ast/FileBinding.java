package dev.quadlog.datalog.ast;

import java.nio.file.Path;
import java.util.List;

/**
 * A file that a predicate is read from or written to.
 *
 * @param delimiter between the cells of a row; it means nothing to RDF
 * @param header whether the first row names the columns
 * @param columns one for each argument of the predicate
 */
public record FileBinding(
    String predicate,
    boolean rdf,
    Path file,
    char delimiter,
    boolean header,
    List<Column> columns,
    Origin origin) {
  /** What the cells of a column are read as. */
  public enum Type {
    STRING,
    INTEGER,
    DECIMAL,
    DOUBLE,
    BOOLEAN,
    DATE,
    IRI
  }

  /** A column, whose name may be empty. */
  public record Column(String name, Type type) {}

  public FileBinding {
    columns = List.copyOf(columns);
  }

  /** The stored predicate that has the rows of all files of a predicate. */
  public static String table(String predicate) {
    return Atom.STORED + "input." + predicate;
  }
}
