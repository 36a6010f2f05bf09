package dev.quadlog.datalog.function;

import dev.quadlog.datalog.ast.Expression;
import dev.quadlog.datalog.ast.Variable;
import dev.quadlog.datalog.table.Batch;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.List;

/**
 * An expression that is evaluated on some rows of a batch, which it gathers into a batch of its
 * own.
 */
final class Branch {
  private final int[] columns;
  private final Batch gathered;
  private final Evaluator evaluator;

  Branch(Expression expression, List<Variable> layout, ExpressionCompiler compiler) {
    List<Variable> variables = expression.variables().distinct().toList();
    columns = variables.stream().mapToInt(layout::indexOf).toArray();
    gathered = new Batch(columns.length);
    evaluator = compiler.evaluator(expression, variables);
  }

  /** Result i is that of the row at place i of the selection, which is not empty. */
  Results evaluate(Batch rows, IntArrayList selection) {
    int[] selected = selection.elements();
    gathered.resize(selection.size());
    for (int column = 0; column < columns.length; column++) {
      long[] from = rows.column(columns[column]);
      long[] to = gathered.column(column);
      for (int i = 0; i < selection.size(); i++) {
        to[i] = from[selected[i]];
      }
    }
    return evaluator.evaluate(gathered);
  }
}
