package dev.quadlog.datalog.exec;

import static java.util.Objects.requireNonNull;

import dev.quadlog.common.MemoryBudget;
import dev.quadlog.datalog.ast.Atom;
import dev.quadlog.datalog.ast.PredicateName;
import dev.quadlog.datalog.plan.Planner;
import dev.quadlog.datalog.plan.RulePlan;
import dev.quadlog.datalog.plan.Source;
import dev.quadlog.datalog.table.Batch;
import dev.quadlog.datalog.table.HashedRows;
import dev.quadlog.datalog.table.Table;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The tables of predicates that are defined through each other. New keys just extend the seed
 * table, and the fixpoint goes on from where it stood. If the rules come to ask for much of their
 * predicates, demand only multiplies the work, and the whole recursion takes this one's place.
 */
final class Recursion implements TableSupplier {
  /** Demand for so few keys is never given up. */
  private static final int FEW_KEYS = 16;

  private final Source.Recursive source;
  private final Executor executor;
  private final Map<PredicateName, Table> tables = new LinkedHashMap<>();
  private final Fixpoint fixpoint;
  private final Table seed;
  private final Table answer;
  private final List<Table> demands;
  private final HashedRows buffers = new HashedRows();
  private @Nullable Table whole;

  /** The tables are charged to {@code account}. */
  Recursion(Source.Recursive source, Executor executor, MemoryBudget account) {
    this.source = source;
    this.executor = executor;
    fixpoint = new Fixpoint(executor.workers);
    source.arities().forEach((name, arity) -> tables.put(name, new Table(arity, account)));
    seed = table(source.seed());
    answer = table(source.answer());
    demands = source.demand().tables().stream().map(this::table).toList();
    // Joins must not see the waiting rows of any table, whether or not a rule reads its new ones.
    tables.values().forEach(table -> fixpoint.subscribe(table, (rows, from, to) -> {}));
    Team team = new Team(executor);
    for (RulePlan plan : source.loops()) {
      fixpoint.subscribe(
          table(plan.rule().delta()), new DeltaJoin(plan.rule(), new Loop(plan), team));
    }
    for (Atom fact : source.facts()) {
      table(fact.predicate()).add(executor.ids(fact));
    }
    for (Source.Exit exit : source.exits()) {
      executor.drain(exit.pipeline(), Batch.unit(), lane -> lane.adding(table(exit.head())));
    }
  }

  private Table table(PredicateName predicate) {
    return requireNonNull(tables.get(predicate));
  }

  /** All tables of a recursion that has no keys, complete. */
  Map<PredicateName, Table> complete() {
    fixpoint.saturate();
    fixpoint.close();
    return tables;
  }

  @Override
  public Table demand(Batch keys) {
    if (whole != null) {
      return whole;
    }
    seed.addAll(keys, buffers, false);
    if (fixpoint.saturateWhile(this::isSelective)) {
      return answer;
    }
    // Another reader could be halfway through the answers, so those stay.
    tables.values().stream().filter(table -> !table.equals(answer)).forEach(Table::release);
    PredicateName predicate = source.demand().predicate();
    Source all = executor.run.planner().whole(predicate);
    executor.run.measurements.replace(source, all);
    whole = executor.whole(all, predicate);
    return whole;
  }

  private boolean isSelective() {
    long asked = 0;
    for (Table demand : demands) {
      asked += demand.size();
    }
    return (double) asked
        <= Math.max(source.demand().limit(), Math.min(FEW_KEYS, executor.workers.morselRows()));
  }

  private final class Loop implements DeltaJoin.Context {
    private final RulePlan first;

    Loop(RulePlan first) {
      this.first = first;
    }

    @Override
    public RulePlan firstPlan() {
      return first;
    }

    @Override
    public Planner planner() {
      return executor.run.planner();
    }

    @Override
    public Map<PredicateName, Table> locals() {
      return tables;
    }

    @Override
    public Consumer<Batch> sink(Executor lane) {
      return lane.adding(table(first.rule().head()));
    }

    @Override
    public List<Table> growing() {
      return first.rule().rule().all(Atom.class).stream()
          .map(atom -> tables.get(atom.predicate()))
          .filter(Objects::nonNull)
          .toList();
    }
  }
}
