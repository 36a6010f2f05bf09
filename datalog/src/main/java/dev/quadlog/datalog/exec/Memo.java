package dev.quadlog.datalog.exec;

import dev.quadlog.common.MemoryBudget;
import dev.quadlog.datalog.plan.Source;
import dev.quadlog.datalog.table.Batch;
import dev.quadlog.datalog.table.Table;
import org.jspecify.annotations.Nullable;

/** The rows of a predicate that is not recursive, for the keys that were asked for so far. */
final class Memo implements TableSource {
  private final Step rules;
  private final boolean deduplicate;
  private final MemoryBudget budget;
  private final Table table;
  private final Table keys;
  private final Batch newKeys;
  private @Nullable Probe onlyReader;
  private boolean shared;

  Memo(Source.Derived source, Step rules, MemoryBudget budget) {
    this.rules = rules;
    this.budget = budget;
    deduplicate = source.deduplicate();
    table = new Table(source.pipeline().output().size(), budget);
    keys = new Table(source.keys().size(), budget);
    newKeys = new Batch(keys.arity());
  }

  @Override
  public Table table() {
    return table;
  }

  @Override
  public void demand(Batch rows, Probe probe) {
    shared |= onlyReader != null && !onlyReader.equals(probe);
    onlyReader = probe;
    // Another reader could be halfway through the rows.
    if (!shared && keys.arity() > 0 && table.size() > Batch.MAX_ROWS && budget.isTight()) {
      table.clear();
      keys.clear();
      rules.forget();
    }
    int known = keys.size();
    for (int row = 0; row < (keys.arity() == 0 ? 1 : rows.size()); row++) {
      keys.add(probe.read(rows, row));
    }
    if (keys.size() > known) {
      TableSource.drain(rules, keys.read(known, keys.size(), newKeys), table, deduplicate);
    }
  }
}
