package dev.quadlog.datalog;

import dev.quadlog.common.MemoryBudget;
import dev.quadlog.common.Workers;
import dev.quadlog.datalog.ast.Atom;
import dev.quadlog.datalog.ast.Constant;
import dev.quadlog.datalog.ast.PredicateName;
import dev.quadlog.datalog.ast.Program;
import dev.quadlog.datalog.exec.Executor;
import dev.quadlog.datalog.exec.Measurements;
import dev.quadlog.datalog.exec.Run;
import dev.quadlog.datalog.exec.Stages;
import dev.quadlog.datalog.exec.Step;
import dev.quadlog.datalog.function.ExpressionCompiler;
import dev.quadlog.datalog.optimise.Rewrite;
import dev.quadlog.datalog.plan.Pipeline;
import dev.quadlog.datalog.plan.Planner;
import dev.quadlog.datalog.source.StoredFacts;
import dev.quadlog.datalog.table.Table;
import dev.quadlog.datalog.table.Terms;
import dev.quadlog.storage.Snapshot;
import dev.quadlog.storage.Transaction;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** What plans need to run on one snapshot: its terms and facts, a budget and threads. */
final class Execution implements Stages.Context {
  final Terms terms;
  final MemoryBudget budget;
  final StoredFacts facts;
  final Measurements measurements = new Measurements();

  /** The rows of files, and of predicates that have been computed. */
  final Map<PredicateName, Table> tables = new HashMap<>();

  private final @Nullable Snapshot snapshot;
  private final Settings settings;
  final Workers workers;
  private final ExpressionCompiler expressions;
  private final AtomicBoolean guarded = new AtomicBoolean();

  /**
   * With the {@code arguments} for a program's placeholders.
   *
   * @param ordered whether the answer depends on the order of rows, so that one thread must do
   */
  Execution(
      List<Constant> arguments, boolean ordered, @Nullable Snapshot snapshot, Settings settings) {
    this.snapshot = snapshot;
    this.settings = settings;
    budget = settings.budget();
    terms = new Terms(snapshot == null ? null : snapshot.dictionary(), budget).filling(arguments);
    facts = new StoredFacts(snapshot, terms, settings.inference(), this::tables);
    workers = (ordered ? settings.resources().onOneThread() : settings.resources()).workers();
    expressions = new ExpressionCompiler(terms, workers.cancellation());
  }

  private List<Table> tables(Atom atom) {
    Table table = tables.get(atom.predicate());
    return table == null ? List.of() : List.of(table);
  }

  @Override
  public Planner planner(Program program) {
    return new Planner(
        program, facts, settings.rewrites().contains(Rewrite.MAGIC_SETS), workers.cancellation());
  }

  @Override
  public Executor executor(Planner planner, MemoryBudget account) {
    return executor(() -> planner, account);
  }

  Executor executor(Supplier<Planner> planner, MemoryBudget account) {
    return new Executor(
        new Run(facts, planner, account, workers, measurements), terms, expressions);
  }

  @Override
  public void keep(PredicateName.Staged name, Table table) {
    tables.put(name, table);
  }

  @Override
  public boolean hasTables() {
    return !tables.isEmpty();
  }

  /** Starts a plan. A transaction may write between two rows, so no helper reads ahead there. */
  Step start(Executor executor, Pipeline plan) {
    return snapshot instanceof Transaction
        ? executor.start(plan)
        : executor.stream(plan, this::guard);
  }

  /** A helper that read a closed snapshot or a cleared file would bring the process down. */
  private void guard() {
    if (!guarded.getAndSet(true)) {
      settings.scratch().beforeClear(workers::close);
      if (snapshot != null) {
        snapshot.beforeClose(workers::close);
      }
    }
  }
}
