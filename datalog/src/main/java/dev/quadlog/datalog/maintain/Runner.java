package dev.quadlog.datalog.maintain;

import dev.quadlog.common.MemoryBudget;
import dev.quadlog.datalog.ast.Atom;
import dev.quadlog.datalog.ast.Constant;
import dev.quadlog.datalog.ast.Definition;
import dev.quadlog.datalog.ast.PredicateName;
import dev.quadlog.datalog.exec.DeltaJoin;
import dev.quadlog.datalog.exec.Executor;
import dev.quadlog.datalog.exec.Team;
import dev.quadlog.datalog.plan.Planner;
import dev.quadlog.datalog.plan.RulePlan;
import dev.quadlog.datalog.plan.RulePlanner;
import dev.quadlog.datalog.source.Overlay;
import dev.quadlog.datalog.source.StoredFacts;
import dev.quadlog.datalog.table.Batch;
import dev.quadlog.datalog.table.Table;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Function;

/** Runs the variants of a stratum on one view of the store. */
final class Runner {
  private final Workspace workspace;
  private final StoredFacts facts;
  private final Executor executor;
  private final Team team;
  private final Map<Variant, DeltaJoin> running = new HashMap<>();
  private final Map<Map<PredicateName, Definition>, RulePlanner> planners = new HashMap<>();

  Runner(Workspace workspace, StoredFacts facts, MemoryBudget budget) {
    this.workspace = workspace;
    this.facts = facts;
    executor = workspace.executor(facts, () -> planner(Map.of()).planner(), budget);
    team = new Team(executor);
  }

  /** Runs a variant that is given nothing. */
  void run(Variant variant, Function<Executor, Consumer<Batch>> sinks) {
    executor.drain(
        planner(variant.sides).plan(variant.delta, 1, 1).pipeline(), Batch.unit(), sinks);
  }

  void run(Variant variant, Table rows, Function<Executor, Consumer<Batch>> sinks) {
    run(variant, rows, 0, rows.size(), sinks);
  }

  /**
   * Runs a variant on the rows from {@code from} up to {@code to}. Its facts go to the sinks that
   * it was given the first time, one for each thread.
   */
  void run(
      Variant variant, Table rows, int from, int to, Function<Executor, Consumer<Batch>> sinks) {
    int first = firstMatch(variant, rows, from, to);
    if (first < to) {
      running
          .computeIfAbsent(
              variant, unused -> new DeltaJoin(variant.delta, new Context(variant, sinks), team))
          .read(rows, first, to);
    }
  }

  /** Hands facts that are known already to a sink. */
  void feed(Table facts, Function<Executor, Consumer<Batch>> sinks) {
    facts.forEachBatch(sinks.apply(executor));
  }

  /** Most variants that are given a fact of the schema are for another fact, and need no plan. */
  private int firstMatch(Variant variant, Table rows, int from, int to) {
    int row = from;
    for (int column = 0; column < rows.arity() && row < to; column++) {
      if (variant.delta.given().argument(column) instanceof Constant constant) {
        long id = workspace.terms.id(constant);
        int before = row;
        while (row < to && rows.get(row, column) != id) {
          row++;
        }
        column = row > before ? -1 : column;
      }
    }
    return row;
  }

  private RulePlanner planner(Map<PredicateName, Definition> sides) {
    return planners.computeIfAbsent(
        sides, unused -> RulePlanner.over(facts, sides, workspace.cancellation));
  }

  private final class Context implements DeltaJoin.Context {
    private final Variant variant;
    private final Function<Executor, Consumer<Batch>> sinks;

    Context(Variant variant, Function<Executor, Consumer<Batch>> sinks) {
      this.variant = variant;
      this.sinks = sinks;
    }

    /** It is right for any state of the store, so the variant keeps it. */
    @Override
    public RulePlan firstPlan() {
      if (variant.smallPlan == null) {
        StoredFacts changing =
            facts.with(
                new Overlay() {
                  @Override
                  public List<Table> tables(Atom atom) {
                    return facts.tables(atom);
                  }

                  @Override
                  public boolean isSteady(Atom atom) {
                    return false;
                  }
                });
        variant.smallPlan =
            RulePlanner.over(changing, variant.sides, workspace.cancellation)
                .plan(variant.delta, 1, 1);
      }
      return variant.smallPlan;
    }

    @Override
    public Planner planner() {
      return Runner.this.planner(variant.sides).planner();
    }

    @Override
    public Map<PredicateName, Table> locals() {
      return Map.of();
    }

    @Override
    public Consumer<Batch> sink(Executor lane) {
      return sinks.apply(lane);
    }

    @Override
    public List<Table> growing() {
      return variant
          .storedAtoms()
          .filter(atom -> !facts.isSteady(atom))
          .flatMap(atom -> facts.tables(atom).stream())
          .toList();
    }
  }
}
