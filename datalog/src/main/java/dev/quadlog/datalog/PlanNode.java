package dev.quadlog.datalog;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.Stream;

/**
 * An operator, or a title above some.
 *
 * @param estimate the rows that the planner expects; none for a title
 * @param work what it did, if the plan was run
 * @param children what it reads, in the order in which rows pass them
 */
public record PlanNode(
    String label, OptionalDouble estimate, Optional<Work> work, List<PlanNode> children) {
  private static final int ROWS_COLUMN = 76;

  /** The rows that an operator gave, and its time with that of its children. */
  public record Work(long rows, long nanos) {
    Work plus(Work other) {
      return new Work(rows + other.rows, nanos + other.nanos);
    }

    public double millis() {
      return (double) nanos / 1e6;
    }
  }

  public static PlanNode title(String label, List<PlanNode> children) {
    return new PlanNode(label, OptionalDouble.empty(), Optional.empty(), children);
  }

  /** The steps of two plans that do the same, with the later estimates and the work of both. */
  static List<PlanNode> sum(List<PlanNode> earlier, List<PlanNode> later) {
    List<PlanNode> nodes = new ArrayList<>();
    for (int i = 0; i < earlier.size(); i++) {
      PlanNode one = earlier.get(i);
      PlanNode other = later.get(i);
      Optional<Work> work =
          Stream.of(one, other).flatMap(node -> node.work.stream()).reduce(Work::plus);
      nodes.add(new PlanNode(one.label, other.estimate, work, one.children));
    }
    return nodes;
  }

  /** Writes a line for each node. */
  public void appendTo(StringBuilder text, String indent) {
    String line = indent + label;
    text.append(line);
    estimate.ifPresent(
        rows ->
            text.append(" ".repeat(Math.max(2, ROWS_COLUMN - line.length())))
                .append(String.format(Locale.ROOT, rows < 1e12 ? "~%,.0f" : "~%.0e", rows)));
    work.ifPresent(
        done ->
            text.append(
                String.format(Locale.ROOT, ", real %,d in %,.1f ms", done.rows(), done.millis())));
    text.append('\n');
    children.forEach(child -> child.appendTo(text, indent + "  "));
  }
}
