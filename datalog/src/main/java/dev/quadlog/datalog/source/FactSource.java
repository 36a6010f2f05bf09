package dev.quadlog.datalog.source;

import dev.quadlog.common.Workers;
import dev.quadlog.datalog.ast.Expression;
import dev.quadlog.datalog.ast.Variable;
import dev.quadlog.storage.term.TermKind;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;

/**
 * The facts that match the constants of one atom, wherever they lie. This is all that the planner
 * and the executor know of a relation, a file or any other source. Costs are in units of about one
 * row copied.
 */
public interface FactSource {
  /** The columns that must have values before the source can be read. */
  default List<Integer> inputs() {
    return List.of();
  }

  /** About how many facts there are. */
  double rows();

  /** About how many different values they have in a column, or more. */
  double distinct(int column);

  /** What it costs to look up so many rows that have values for the {@code known} columns. */
  double cost(List<Integer> known, double lookups);

  /**
   * Likewise if it is known how the rows come.
   *
   * @param ascending whether they follow the order of the index, or are scattered over it in each
   *     batch
   */
  default double cost(List<Integer> known, double lookups, boolean ascending) {
    return cost(known, lookups);
  }

  /** Whether the facts stay as they are while a plan is in use. */
  default boolean isSteady() {
    return true;
  }

  /** False only if no fact has a term of this kind in a column. */
  default boolean mayHold(int column, TermKind kind) {
    return true;
  }

  /**
   * The best way to read the source.
   *
   * @param free the atom's variables that have no value yet
   * @param wanted those of them whose different values matter
   * @param answer the variables of the reader's own result
   */
  AccessPath access(List<Variable> free, List<Variable> wanted, List<Variable> answer);

  /**
   * A way to scan the source in the order of a variable's ids, if it has one. A {@link ScanGuide}
   * then applies to that variable.
   *
   * @param wanted the variables whose different values matter, among them this one
   */
  default Optional<AccessPath> sortedOn(Variable variable, List<Variable> wanted) {
    return Optional.empty();
  }

  /** What ranges show of some conditions on a variable that the source is {@link #sortedOn}. */
  default Selectivity selectivity(Variable variable, List<Expression> conditions) {
    return Selectivity.UNKNOWN;
  }

  /** The number of different values in a column, if it is known exactly and is not zero. */
  default OptionalLong exactDistinct(int column) {
    return OptionalLong.empty();
  }

  /** Whether it can follow a path that {@link AccessPath#weighs weighs} its matches. */
  default boolean canWeigh() {
    return false;
  }

  /** Whether facts that agree within the width of an access path are given only once. */
  default boolean skipsRepeats() {
    return false;
  }

  /** The matches in each place that has some of the facts, for one thread. */
  List<Matches> open(AccessPath path, Binding binding, Workers workers);
}
