package dev.quadlog.datalog.exec;

import static java.util.Objects.requireNonNull;

import dev.quadlog.datalog.ast.Atom;
import dev.quadlog.datalog.ast.PredicateName;
import dev.quadlog.datalog.plan.DeltaRule;
import dev.quadlog.datalog.plan.Planner;
import dev.quadlog.datalog.plan.Reversal;
import dev.quadlog.datalog.plan.RulePlan;
import dev.quadlog.datalog.plan.Source;
import dev.quadlog.datalog.table.Batch;
import dev.quadlog.datalog.table.Table;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Joins the new rows of one atom with the rest of its rule. That normally starts from the new rows.
 * But if each of them meets very many others before the join narrows again, it is cheaper to scan
 * another atom and look the new rows up in a hash table. Such a scan costs the same however few
 * they are, so the choice is made again in every round. A scan that turns out to cost more than it
 * was to save is abandoned, which does no harm, since the facts go into a set.
 */
public final class DeltaJoin implements Fixpoint.Reader {
  /** What the join needs to know of its rule. */
  public interface Context {
    /**
     * A plan from the new rows that is right whatever the tables hold, and needs no look at them.
     */
    RulePlan firstPlan();

    Planner planner();

    /** The tables of the predicates that the plans read as {@link Source.Local}. */
    Map<PredicateName, Table> locals();

    /** The tables that the rule joins with and that may grow. */
    List<Table> growing();

    /** Where one thread puts the rule's facts. */
    Consumer<Batch> sink(Executor lane);
  }

  /** A round is heavy if it gives so many rows for each new one, and so many morsels in all. */
  private static final int HEAVY_FAN_OUT = 8;

  private static final int HEAVY_MORSELS = 16;

  /** What copying and indexing a new row costs, in rows of a join. */
  private static final int INDEXING = 3;

  private final DeltaRule rule;
  private final Team team;
  private final Context context;
  private final Executor owner;
  private final RuleRunner forward;
  private @Nullable Scan scan;

  /** The expected work of the round for which a scan was last planned. */
  private double plannedFor;

  /** The rule as it runs on the rows of another atom, with the new rows in a table. */
  private final class Scan {
    final Table recent;
    final Reversal reversal;
    final RuleRunner runner;
    double work;

    Scan(Table recent, Reversal reversal, Map<PredicateName, Table> locals) {
      this.recent = recent;
      this.reversal = reversal;
      work = reversal.work();
      List<Table> growing = new ArrayList<>(context.growing());
      growing.add(recent);
      runner =
          new RuleRunner(reversal.plan().rule(), reversal::plan, locals, growing, context, team);
      owner.run.measurements.reverse(rule, reversal.plan().rule());
    }

    /** Says whether it got to the end within a limit of work. */
    boolean run(long limit) {
      Atom driver = reversal.plan().rule().given();
      Table rows =
          reversal.source() instanceof Source.Local
              ? requireNonNull(context.locals().get(driver.predicate()))
              : owner.whole(reversal.source(), driver.predicate());
      long before = runner.work();
      boolean done = runner.read(rows, 0, rows.visible(), limit) == rows.visible();
      work = done ? (double) (runner.work() - before) : 2.0 * (double) limit;
      return done;
    }
  }

  public DeltaJoin(DeltaRule rule, Context context, Team team) {
    this.rule = rule;
    this.context = context;
    this.team = team;
    owner = team.lane(0);
    forward =
        new RuleRunner(
            rule, context::firstPlan, context.locals(), context.growing(), context, team);
  }

  @Override
  public void read(Table table, int from, int to) {
    long heavy = (long) HEAVY_MORSELS * owner.workers.morselRows();
    for (int start = from; start < to; ) {
      double expected = forward.workPerRow() * (to - start);
      if (expected > (double) Math.max(heavy, (long) HEAVY_FAN_OUT * (to - start))
          && forward.hasAlternatives()
          && scans(table, start, to, expected)) {
        return;
      }
      start = forward.read(table, start, to, Math.max(heavy, (long) (2 * expected)));
    }
  }

  /** Runs a round as a scan, if that is expected to save half of the work and does not fail to. */
  private boolean scans(Table table, int from, int to, double expected) {
    Scan current = scan;
    boolean pays = current != null && pays(current, to - from, expected);
    if (!pays && expected <= 2 * plannedFor) {
      return false;
    }
    Table recent = current != null ? current.recent : new Table(table.arity(), owner.budget);
    Batch batch = new Batch(table.arity());
    for (int row = from; row < to; row += Batch.MAX_ROWS) {
      recent.appendAll(table.read(row, Math.min(to, row + Batch.MAX_ROWS), batch));
    }
    if (!pays) {
      plannedFor = expected;
      Map<PredicateName, Table> locals = new HashMap<>(context.locals());
      locals.put(Reversal.RECENT, recent);
      Reversal best = context.planner().reverse(rule, locals).orElse(null);
      if (best != null
          && (current == null || !best.plan().rule().equals(current.reversal.plan().rule()))) {
        current = new Scan(recent, best, locals);
        scan = current;
      }
    }
    boolean done =
        current != null && pays(current, to - from, expected) && current.run((long) expected);
    recent.clear();
    return done;
  }

  private static boolean pays(Scan candidate, int rows, double expected) {
    return candidate.work + (double) INDEXING * rows < expected / 2;
  }
}
