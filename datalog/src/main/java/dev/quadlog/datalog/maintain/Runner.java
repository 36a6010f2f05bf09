package dev.quadlog.datalog.maintain;

import dev.quadlog.common.MemoryBudget;
import dev.quadlog.datalog.ast.Atom;
import dev.quadlog.datalog.ast.Constant;
import dev.quadlog.datalog.exec.Executor;
import dev.quadlog.datalog.exec.Step;
import dev.quadlog.datalog.plan.Pipeline;
import dev.quadlog.datalog.plan.RulePlanner;
import dev.quadlog.datalog.source.Overlay;
import dev.quadlog.datalog.source.StoredFacts;
import dev.quadlog.datalog.table.Batch;
import dev.quadlog.datalog.table.Table;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Runs the variants of a stratum on one view of the store. */
final class Runner {
  /** Up to so many rows, a variant runs by the plan that it keeps. */
  private static final int FEW_ROWS = 256;

  /**
   * A variant is planned again when it has been given so many times the rows it was planned for.
   */
  private static final int GROWTH = 16;

  private static final class Running {
    long given;
    long planned;
    @Nullable Step step;
  }

  private final Workspace workspace;
  private final StoredFacts facts;
  private final Executor executor;
  private final Map<Variant, Running> running = new HashMap<>();
  private @Nullable RulePlanner planner;

  Runner(Workspace workspace, StoredFacts facts, MemoryBudget budget) {
    this.workspace = workspace;
    this.facts = facts;
    executor = new Executor(facts, workspace.terms, budget, workspace.cancellation);
  }

  /** Runs a variant that is given nothing. */
  void run(Variant variant, Consumer<Batch> sink) {
    drain(executor.prepare(plan(variant, 1)), Batch.unit(), sink);
  }

  void run(Variant variant, Table rows, Consumer<Batch> sink) {
    run(variant, rows, 0, rows.size(), sink);
  }

  /** Runs a variant on the rows from {@code from} up to {@code to}. */
  void run(Variant variant, Table rows, int from, int to, Consumer<Batch> sink) {
    int first = firstMatch(variant, rows, from, to);
    if (first == to) {
      return;
    }
    Running state = running.computeIfAbsent(variant, unused -> new Running());
    state.given += to - first;
    Batch batch = new Batch(rows.arity());
    for (int start = first; start < to; start += batch.size()) {
      // A step that groups can be fed only once.
      if (state.step == null || state.given > state.planned || variant.rule.aggregates()) {
        state.step =
            executor.prepare(
                state.given <= FEW_ROWS ? smallPlan(variant) : plan(variant, state.given));
        state.planned = state.given <= FEW_ROWS ? FEW_ROWS : GROWTH * state.given;
      } else if (start == first) {
        // A row that came before may find more now.
        state.step.forget();
      }
      drain(state.step, rows.read(start, Math.min(to, start + Batch.MAX_ROWS), batch), sink);
    }
  }

  /** Most variants that are given a fact of the schema are for another fact, and need no plan. */
  private int firstMatch(Variant variant, Table rows, int from, int to) {
    int row = from;
    for (int column = 0; column < rows.arity() && row < to; column++) {
      if (variant.given.get(column) instanceof Constant constant) {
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

  private Pipeline plan(Variant variant, long rows) {
    planner = planner != null ? planner : RulePlanner.over(facts, workspace.cancellation);
    return planner.plan(variant.rule, variant.given, (double) rows, (double) rows);
  }

  /** A plan that is right for any state of the store. */
  private Pipeline smallPlan(Variant variant) {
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
          RulePlanner.over(changing, workspace.cancellation)
              .plan(variant.rule, variant.given, 1, 1);
    }
    return variant.smallPlan;
  }

  static void drain(Step step, Batch rows, Consumer<Batch> sink) {
    step.feed(rows);
    for (Batch batch = step.next(); batch != null; batch = step.next()) {
      sink.accept(batch);
    }
  }
}
