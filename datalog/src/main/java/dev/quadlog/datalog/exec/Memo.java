package dev.quadlog.datalog.exec;

import dev.quadlog.common.MemoryBudget;
import dev.quadlog.datalog.plan.Source;
import dev.quadlog.datalog.table.Batch;
import dev.quadlog.datalog.table.HashedRows;
import dev.quadlog.datalog.table.Table;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The rows of a predicate that is not recursive, for the keys that one thread has asked for. */
final class Memo implements TableSupplier {
  private final Step rules;
  private final MemoryBudget budget;
  private final Table table;
  private final Consumer<Batch> sink;
  private final Table keys;
  private final Batch newKeys;
  private final HashedRows buffers = new HashedRows();
  private @Nullable Batch onlyReader;
  private boolean shared;

  Memo(Source.Derived source, Executor executor) {
    rules = executor.prepare(source.pipeline());
    budget = executor.budget;
    table = new Table(source.pipeline().output().size(), budget);
    sink = source.deduplicate() ? rows -> table.addAll(rows, buffers, false) : table::appendAll;
    keys = new Table(source.keys().size(), budget);
    newKeys = new Batch(keys.arity());
  }

  @Override
  public Table demand(Batch asked) {
    shared |= onlyReader != null && !onlyReader.equals(asked);
    onlyReader = asked;
    // Another reader could be halfway through the rows.
    if (!shared && table.size() > Batch.MAX_ROWS && budget.isTight()) {
      table.clear();
      keys.clear();
      rules.forget();
    }
    int known = keys.size();
    keys.addAll(asked, buffers, false);
    if (keys.size() > known) {
      rules.drain(keys.read(known, keys.size(), newKeys), sink);
    }
    return table;
  }
}
