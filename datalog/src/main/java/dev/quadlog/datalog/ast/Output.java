package dev.quadlog.datalog.ast;

import java.util.List;
import java.util.stream.IntStream;

/**
 * A predicate whose rows are an answer.
 *
 * @param columns names for its leading columns; any others are not shown
 */
public record Output(String name, PredicateName predicate, List<String> columns) {
  public Output {
    columns = List.copyOf(columns);
  }

  public Output(PredicateName predicate, List<String> columns) {
    this(predicate.text(), predicate, columns);
  }

  /** The same answer, read from another predicate. */
  public Output from(PredicateName other) {
    return new Output(name, other, columns);
  }

  /** The names that columns have unless the program gives some. */
  public static List<String> numbered(int arity) {
    return IntStream.rangeClosed(1, arity).mapToObj(i -> "c" + i).toList();
  }
}
