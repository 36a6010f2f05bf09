package dev.quadlog.datalog.plan;

import dev.quadlog.datalog.ast.Expression;
import dev.quadlog.datalog.ast.Variable;
import java.util.List;

/**
 * What a scan may leave out, by the values of the variable that its index is sorted on.
 *
 * @param conditions those on that variable which ranges of ids can decide
 * @param samples whether only these conditions read the variable, and rows have weights
 */
public record Scan(
    Variable variable, List<Expression> conditions, Direction direction, boolean samples) {
  /**
   * From which end a sort wants its first rows. The scan leaves out what the sort no longer needs.
   */
  public enum Direction {
    ANY,
    ASCENDING,
    DESCENDING
  }
}
