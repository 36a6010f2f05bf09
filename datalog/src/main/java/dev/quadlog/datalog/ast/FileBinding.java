package dev.quadlog.datalog.ast;

import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A file that a predicate is read from or written to.
 *
 * @param columns one for each argument of the predicate
 */
public record FileBinding(
    PredicateName predicate,
    boolean rdf,
    Path file,
    Options options,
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

  /**
   * How the file is written. What is null was not said.
   *
   * @param header whether a row names the columns
   * @param decimal the mark before the fraction of a number
   * @param encoding that of text that is not Unicode
   */
  public record Options(
      @Nullable Character delimiter,
      @Nullable Boolean header,
      @Nullable Character decimal,
      @Nullable Charset encoding) {}

  /** A column, whose name may be empty. */
  public record Column(String name, Type type) {}

  public FileBinding {
    columns = List.copyOf(columns);
  }

  /** The stored predicate that has the rows of all files of this predicate. */
  public PredicateName.Input table() {
    return new PredicateName.Input(predicate);
  }
}
