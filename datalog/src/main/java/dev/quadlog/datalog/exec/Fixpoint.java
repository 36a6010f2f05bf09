package dev.quadlog.datalog.exec;

import static java.util.Objects.requireNonNull;

import dev.quadlog.common.MemoryBudget;
import dev.quadlog.datalog.ast.PredicateName;
import dev.quadlog.datalog.plan.Pipeline;
import dev.quadlog.datalog.plan.Source;
import dev.quadlog.datalog.table.Batch;
import dev.quadlog.datalog.table.Table;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/**
 * Semi-naive evaluation. Tables only grow, so the delta of a rule is the rows beyond those that it
 * has read. Each combination of rows is found when the last of them is read, at the latest. New
 * keys just extend the seed table, and evaluation goes on from where it stood.
 */
final class Fixpoint implements TableSource {
  private final Table seed;
  private final Table answer;
  private final List<RunningRule> rules = new ArrayList<>();

  Fixpoint(
      Source.Recursive source,
      Map<PredicateName, Table> tables,
      Function<Pipeline, Step> compiler,
      MemoryBudget budget) {
    seed = requireNonNull(tables.get(source.seed()));
    answer = requireNonNull(tables.get(source.answer()));
    Table once = new Table(0, budget);
    once.append(new long[0]);
    for (Source.Variant variant : source.variants()) {
      Table delta = variant.delta() == null ? once : requireNonNull(tables.get(variant.delta()));
      Table head = requireNonNull(tables.get(variant.head()));
      rules.add(new RunningRule(delta, compiler.apply(variant.pipeline()), head, variant.linear()));
    }
  }

  @Override
  public Table table() {
    return answer;
  }

  @Override
  public void demand(Batch rows, Probe probe) {
    for (int row = 0; row < rows.size(); row++) {
      seed.add(probe.read(rows, row));
    }
    saturate();
  }

  void saturate() {
    for (boolean progress = true; progress; ) {
      progress = false;
      for (RunningRule rule : rules) {
        progress |= rule.readDelta();
      }
    }
  }

  private static final class RunningRule {
    private final Table delta;
    private final Step body;
    private final Table head;
    private final boolean linear;
    private final Batch batch;
    private int read;

    RunningRule(Table delta, Step body, Table head, boolean linear) {
      this.delta = delta;
      this.body = body;
      this.head = head;
      this.linear = linear;
      batch = new Batch(delta.arity());
    }

    /** Says whether there was anything to read. */
    boolean readDelta() {
      int end = delta.size();
      if (read == end) {
        return false;
      }
      if (!linear) {
        // A row that came before may find more now, in a table that has grown.
        body.forget();
      }
      for (; read < end; read += batch.size()) {
        delta.read(read, Math.min(end, read + Batch.MAX_ROWS), batch);
        TableSource.drain(body, batch, head, true);
      }
      return true;
    }
  }
}
