package dev.quadlog.datalog.plan;

import dev.quadlog.datalog.ast.Aggregation;
import dev.quadlog.datalog.ast.Atom;
import dev.quadlog.datalog.ast.Constant;
import dev.quadlog.datalog.ast.Expression;
import dev.quadlog.datalog.ast.Literal;
import dev.quadlog.datalog.ast.Modifiers;
import dev.quadlog.datalog.ast.Variable;
import dev.quadlog.datalog.source.AccessPath;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One thing that is done to rows. */
public sealed interface Operator {
  /**
   * Joins with a fact source. In a stored index, the rows of a batch are looked up in ascending
   * order, which is a merge join when they arrive that way.
   *
   * @param scan set if no variable is known and the scan may leave ranges out
   */
  record IndexJoin(Atom atom, AccessPath path, @Nullable Scan scan) implements Operator {}

  /** Joins with a table in memory, by hashing the known columns. */
  record HashJoin(Atom atom, Source source, AccessPath.Yield matches) implements Operator {}

  /**
   * Binds a variable to the values that two stored atoms both give it.
   *
   * @param first all rows of one atom, as a known variable and this one; {@code second} likewise
   * @param joins the same as two joins, for when those rows do not fit the memory
   */
  record Intersect(Variable variable, Pipeline first, Pipeline second, Pipeline joins)
      implements Operator {}

  /**
   * Gives the matches of a cycle of stored atoms, with the first column of each edge. Its input has
   * no columns.
   *
   * @param edges all rows of each atom, as a variable and the next one around
   * @param joins the same as joins, for when those rows do not fit the memory
   */
  record Cycle(List<Pipeline> edges, Pipeline joins) implements Operator {}

  /** Sends every row through each branch. */
  record Union(Atom atom, List<Pipeline> branches) implements Operator {}

  /**
   * Asks a pipeline which rows have a match. The first column of its input and output is a tag that
   * stands for the row.
   */
  record Apply(Mode mode, Pipeline inner) implements Operator {}

  /** Which rows an {@link Apply} hands on. */
  enum Mode {
    SEMI,
    ANTI,
    OUTER
  }

  /** Keeps the rows that pass a condition or an equality. */
  record Filter(Literal test) implements Operator {}

  /** Adds a column, and drops the rows where its expression is an error. */
  record Assign(Variable target, Expression value) implements Operator {}

  /** Drops and reorders columns, and adds those that are constant. */
  record Project(Map<Variable, Constant> constants) implements Operator {}

  /**
   * Drops rows whose key came before.
   *
   * @param exact if not, it only saves work, and may forget
   */
  record Distinct(List<Variable> key, boolean exact) implements Operator {}

  /**
   * Gives one row for each group of its child's rows, which may have weights.
   *
   * @param sortedGroups how many groups to expect if the rows of each come together, and otherwise
   *     0
   */
  record Group(
      Pipeline child, List<Variable> key, List<Aggregation> aggregations, double sortedGroups)
      implements Operator {}

  /** Multiplies the weight of each row by the result of a count without a key. */
  record Multiply(Pipeline count) implements Operator {}

  /**
   * Counts the different values of a variable in a stored atom, from the statistics.
   *
   * @param scan the same as a grouping, for when the statistics do not have that number
   */
  record CountValues(Atom atom, Variable variable, Group scan) implements Operator {}

  /**
   * Counts the matches of some atoms, in all or for each value of the root, and lists none.
   *
   * @param branches rows of a variable and perhaps one that is further from the root, the furthest
   *     first
   * @param cycle rows of two variables that lead from the root back to it; perhaps none
   * @param joins the same as a grouping, for when those rows do not fit the memory
   */
  record Count(Variable root, List<Pipeline> branches, List<Pipeline> cycle, Group joins)
      implements Operator {
    public List<Pipeline> scans() {
      return Stream.concat(branches.stream(), cycle.stream()).toList();
    }
  }

  /** Gives a row whenever the value of a monotonic aggregate moves on for a key. */
  record Running(List<Variable> key, Aggregation aggregation) implements Operator {}

  /** Gives the {@code first} rows of its child, in order. */
  record Sort(Pipeline child, List<Modifiers.SortKey> order, long first) implements Operator {}

  /** Gives a stretch of its child's rows for each partition. */
  record Slice(Pipeline child, List<Variable> partition, long offset, long limit)
      implements Operator {}
}
