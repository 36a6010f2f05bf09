package dev.quadlog.datalog.source;

import dev.quadlog.common.Workers;
import dev.quadlog.datalog.ast.Atom;
import dev.quadlog.datalog.ast.Variable;
import dev.quadlog.storage.relation.Relation;
import dev.quadlog.storage.term.TermKind;
import java.util.List;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The tuples of a stored relation that match a pattern. */
final class RelationSource implements FactSource {
  private static final double LOOKUP = 6;
  private static final double BLOCK_FETCH = 60;
  private static final double ROWS_PER_BLOCK = 128;

  private final Atom atom;
  private final Relation relation;
  private final long[] pattern;
  private final Supplier<@Nullable Predicate<long[]>> hidden;
  private double rows = -1;

  /** The supplier gives a test for the tuples that do not count, or null if all do. */
  RelationSource(
      Atom atom, Relation relation, long[] pattern, Supplier<@Nullable Predicate<long[]>> hidden) {
    this.atom = atom;
    this.relation = relation;
    this.pattern = pattern;
    this.hidden = hidden;
  }

  boolean mayMatch() {
    return relation.mayMatch(pattern);
  }

  @Override
  public double rows() {
    rows = rows >= 0 ? rows : (double) relation.estimateMatches(pattern);
    return rows;
  }

  @Override
  public double distinct(int column) {
    return rows() == 0 ? 0 : (double) relation.maxDistinct(pattern, column);
  }

  @Override
  public double cost(List<Integer> known, double lookups) {
    return lookups * LOOKUP + Math.min(lookups, rows() / ROWS_PER_BLOCK + 1) * BLOCK_FETCH;
  }

  @Override
  public boolean mayHold(int column, TermKind kind) {
    return relation.mayHold(pattern, column, kind.id(0), kind.lastId());
  }

  @Override
  public AccessPath access(List<Variable> free, List<Variable> wanted, List<Variable> answer) {
    return IndexChoice.choose(atom, relation.indexes(), free, wanted, answer);
  }

  @Override
  public boolean skipsRepeats() {
    return true;
  }

  @Override
  public List<Matches> open(AccessPath path, Binding binding, Workers workers) {
    return List.of(new RelationMatches(relation, path, binding, hidden.get()));
  }
}
