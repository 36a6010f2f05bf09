package dev.quadlog.datalog.plan;

import java.util.List;

/**
 * What is expected of a predicate.
 *
 * @param cost infinite if it cannot be computed with the values given
 * @param distinct the number of different values in each column
 */
record Profile(double rows, double cost, List<Double> distinct) {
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
