package dev.quadlog.datalog.plan;

import dev.quadlog.datalog.table.Table;
import java.util.List;
import java.util.stream.IntStream;

/**
 * What is expected of a predicate.
 *
 * @param cost infinite if it cannot be computed with the values given
 * @param distinct the number of different values in each column
 */
record Profile(double rows, double cost, List<Double> distinct) {
  /** Of a table as it is now. One that is empty may yet get a row. */
  static Profile of(Table table) {
    return new Profile(
        Math.max(1, table.size()),
        0,
        IntStream.range(0, table.arity()).mapToObj(table::distinct).toList());
  }

  Profile scale(double factor) {
    return new Profile(rows * factor, cost * factor, distinct);
  }

  double values(int column) {
    return Math.max(1, Math.min(rows, distinct.get(column)));
  }

  /** As many rows as a set with these columns can have, or fewer. */
  Profile asSet() {
    double combinations = distinct.stream().reduce(1.0, (a, b) -> a * Math.max(1, b));
    return new Profile(Math.min(rows, combinations), cost, distinct);
  }
}
