package dev.quadlog.datalog.exec;

import dev.quadlog.common.MemoryBudget;
import dev.quadlog.datalog.ast.Aggregation;
import dev.quadlog.datalog.ast.Variable;
import dev.quadlog.datalog.expression.Accumulator;
import dev.quadlog.datalog.expression.Evaluator;
import dev.quadlog.datalog.expression.ExpressionCompiler;
import dev.quadlog.datalog.plan.Operator;
import dev.quadlog.datalog.table.Batch;
import dev.quadlog.datalog.table.Table;
import dev.quadlog.datalog.term.Terms;
import java.util.ArrayList;
import java.util.List;

/** Aggregates by hashing. */
final class GroupStep extends Blocking {
  /** One aggregate, with an accumulator for each group. */
  private record Fold(
      Aggregation aggregation, Evaluator argument, Table seen, List<Accumulator> groups) {}

  private final Terms terms;
  private final MemoryBudget budget;
  private final Table groups;
  private final int[] keyColumns;
  private final List<Fold> folds = new ArrayList<>();

  /** For each output column, its place among the keys followed by the folds. */
  private final int[] places;

  GroupStep(
      Operator.Group group,
      List<Variable> output,
      Step child,
      ExpressionCompiler expressions,
      Terms terms,
      MemoryBudget budget) {
    super(child, output.size());
    this.terms = terms;
    this.budget = budget;
    List<Variable> layout = group.child().output();
    keyColumns = group.key().stream().mapToInt(layout::indexOf).toArray();
    groups = new Table(keyColumns.length, budget);
    List<Variable> all = new ArrayList<>(group.key());
    for (Aggregation aggregation : group.aggregations()) {
      Evaluator argument = expressions.compile(aggregation.argument(), layout);
      folds.add(new Fold(aggregation, argument, new Table(2, budget), new ArrayList<>()));
      all.add(aggregation.result());
    }
    places = output.stream().mapToInt(all::indexOf).toArray();
  }

  @Override
  void consume(Batch rows) {
    long[] key = new long[keyColumns.length];
    long[] member = new long[2];
    for (int row = 0; row < rows.size(); row++) {
      rows.copyRow(row, keyColumns, key);
      int group = groups.intern(key);
      for (Fold fold : folds) {
        if (group == fold.groups().size()) {
          budget.charge(Accumulator.BYTES);
          fold.groups().add(Accumulator.of(fold.aggregation(), terms, budget));
        }
        member[0] = group;
        member[1] = fold.argument().id(rows, row);
        if (!fold.aggregation().distinct() || fold.seen().add(member)) {
          fold.groups().get(group).add(member[1]);
        }
      }
    }
  }

  @Override
  int finish() {
    return groups.size();
  }

  @Override
  long get(int row, int column) {
    int fold = places[column] - keyColumns.length;
    return fold < 0 ? groups.get(row, places[column]) : folds.get(fold).groups().get(row).result();
  }
}
