package dev.quadlog.datalog.ast;

import java.util.List;
import java.util.stream.Stream;

/**
 * What is done to all rows of a predicate, in this order: sort, drop repeats, slice.
 *
 * @param unique the columns on which only the first of equal rows stays; empty to keep all
 * @param partition the columns for each of whose values the rows are sliced separately
 */
public record Modifiers(
    List<SortKey> order, List<Integer> unique, List<Integer> partition, long offset, long limit) {
  public static final long NO_LIMIT = Long.MAX_VALUE;
  public static final Modifiers NONE = new Modifiers(List.of(), List.of(), List.of(), 0, NO_LIMIT);

  /** A column to sort by, in SPARQL's order of terms. */
  public record SortKey(int column, boolean descending) {}

  public Modifiers {
    order = List.copyOf(order);
    unique = List.copyOf(unique);
    partition = List.copyOf(partition);
  }

  /** Whether it does more than sort. */
  public boolean dropsRows() {
    return offset > 0 || limit != NO_LIMIT || !unique.isEmpty();
  }

  public Stream<Integer> columns() {
    return Stream.concat(
        order.stream().map(SortKey::column), Stream.concat(unique.stream(), partition.stream()));
  }
}
