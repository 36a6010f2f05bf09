package dev.quadlog.datalog.source;

import dev.quadlog.common.Workers;
import dev.quadlog.datalog.ast.Atom;
import dev.quadlog.datalog.ast.Constant;
import dev.quadlog.datalog.ast.Variable;
import dev.quadlog.datalog.table.Table;
import java.util.List;

/** Facts in memory, such as the rows of a file or of a predicate that was computed earlier. */
public record TableSource(Atom atom, Table table) implements FactSource {
  /** A lookup in a hash table that stays in the processor's cache, and in one that does not. */
  public static final double NEAR_LOOKUP = 2;

  private static final double FAR_LOOKUP = 4;
  private static final int CACHED_ROWS = 1 << 16;
  public static final double INSERT = 6;
  private static final double FAR_INSERT = 12;

  @Override
  public double rows() {
    double matches = table.size();
    for (int column : atom.columns(Constant.class::isInstance)) {
      matches /= Math.max(1, table.distinct(column));
    }
    return matches;
  }

  @Override
  public double distinct(int column) {
    return table.distinct(column);
  }

  @Override
  public double cost(List<Integer> known, double lookups) {
    boolean far = table.size() > CACHED_ROWS;
    double index =
        known.isEmpty() || table.isIndexed(known) ? 0 : (far ? FAR_INSERT : INSERT) * table.size();
    return index + lookups * (far ? FAR_LOOKUP : NEAR_LOOKUP);
  }

  @Override
  public AccessPath access(List<Variable> free, List<Variable> wanted, List<Variable> answer) {
    return AccessPath.unordered(atom, free, wanted);
  }

  @Override
  public boolean canWeigh() {
    return true;
  }

  @Override
  public List<Matches> open(AccessPath path, Binding binding, Workers workers) {
    return List.of(new TableMatches(rows -> table, binding, path.matches(), workers));
  }
}
