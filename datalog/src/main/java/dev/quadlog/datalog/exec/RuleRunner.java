package dev.quadlog.datalog.exec;

import dev.quadlog.common.Workers;
import dev.quadlog.datalog.ast.PredicateName;
import dev.quadlog.datalog.plan.DeltaRule;
import dev.quadlog.datalog.plan.Feedback;
import dev.quadlog.datalog.plan.Pipeline;
import dev.quadlog.datalog.plan.RulePlan;
import dev.quadlog.datalog.table.Batch;
import dev.quadlog.datalog.table.Table;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Runs one rule on the rows that it is given, round after round, on as many threads as they are
 * worth. It starts with a plan from estimates, and has the rule planned again, from measured sizes,
 * when a table has doubled, when it has been given many times the rows it was planned for, or when
 * its steps give many times their estimates. Each new plan waits until the old one has done enough
 * work to pay for it, so small rounds cost no planning.
 */
final class RuleRunner {
  private static final int MISESTIMATE = 4;
  private static final int MORE_GIVEN = 4;

  /** A plan gets at least this share of the rule's work so far to prove itself. */
  private static final int TRIAL_SHARE = 8;

  /** A fan-out counts once so many rows have gone into its step. */
  private static final int FEW_ROWS = 16;

  private final Team team;
  private final Executor owner;
  private final DeltaRule rule;
  private final Supplier<RulePlan> firstPlan;
  private final DeltaJoin.Context context;
  private final Map<PredicateName, Table> locals;
  private final List<Table> growing;
  private final @Nullable Lane[] lanes;
  private final Map<Feedback.Lookup, Double> fanOuts = new HashMap<>();
  private @Nullable Use use;

  private long given;
  private long earlierWork;

  /** The next row to take, and whether the threads should stop for a new plan. */
  private final AtomicInteger next = new AtomicInteger();

  private volatile boolean misled;

  /** The work that the threads may still do before they stop. */
  private final AtomicLong allowance = new AtomicLong();

  /** A plan in use, with the sizes of the growing tables that it was made for. */
  private record Use(RulePlan plan, IntList sizes, Measurements.@Nullable Rounds rounds) {}

  /** What one thread needs. */
  private final class Lane {
    final Executor executor;
    final Consumer<Batch> sink;
    final Pace pace;
    final Batch morsel;
    @Nullable Chain steps;

    Lane(Executor executor, int width) {
      this.executor = executor;
      sink = context.sink(executor);
      pace = new Pace(executor);
      morsel = new Batch(width);
    }
  }

  /**
   * With a plan to start from.
   *
   * @param locals the tables of the predicates that the plans read as {@link Source.Local}
   * @param growing the tables that the rule joins with and whose rows change
   */
  RuleRunner(
      DeltaRule rule,
      Supplier<RulePlan> firstPlan,
      Map<PredicateName, Table> locals,
      List<Table> growing,
      DeltaJoin.Context context,
      Team team) {
    this.rule = rule;
    this.firstPlan = firstPlan;
    this.locals = locals;
    this.growing = growing;
    this.context = context;
    this.team = team;
    owner = team.lane(0);
    lanes = new Lane[owner.workers.threads()];
  }

  /**
   * Runs on some rows until about {@code limit} rows of work are done, and returns how far it got.
   */
  int read(Table table, int from, int to, long limit) {
    allowance.set(limit);
    Lane first = lane(0, table);
    if (!growing.isEmpty()) {
      // A row that came before may find more now.
      forEachChain(Chain::forget);
    }
    int start = from;
    while (start < to && allowance.get() > 0) {
      Use current = use;
      if (current == null || isOutdated(current, to - start)) {
        current = replan(table, to - start);
      }
      long began = current.rounds() == null ? 0 : System.nanoTime();
      run(current.plan(), first, table, start, to);
      int count = Math.min(to, next.get()) - start;
      given += count;
      start += count;
      if (current.rounds() != null) {
        current.rounds().add(count, System.nanoTime() - began);
      }
    }
    return start;
  }

  /** The rows of work that the current plan has done for each row that it was given. */
  double workPerRow() {
    long fed = 0;
    for (Lane lane : lanes) {
      fed += lane == null || lane.steps == null ? 0 : lane.steps.fed();
    }
    return fed == 0 ? 0 : (double) currentWork() / (double) fed;
  }

  boolean hasAlternatives() {
    return use != null && use.plan().hasAlternatives();
  }

  /** The rows that all its plans have read and given. */
  long work() {
    return earlierWork + currentWork();
  }

  private void run(RulePlan plan, Lane first, Table table, int from, int to) {
    next.set(from);
    if (to - from == 1 || lanes.length == 1 || plan.pipeline().accumulates()) {
      work(plan, first, table, to, null);
    } else {
      Workers.Job job = owner.workers.job();
      job.run(number -> work(plan, lane(number, table), table, to, job));
    }
  }

  private void work(RulePlan plan, Lane lane, Table table, int end, Workers.@Nullable Job job) {
    Chain steps = lane.steps != null ? lane.steps : lane.executor.prepare(plan.pipeline(), locals);
    lane.steps = steps;
    lane.pace.restart();
    do {
      int rows = lane.pace.nextRows();
      int from = next.getAndAdd(rows);
      if (from >= end) {
        return;
      }
      if (job != null
          && from + rows < end
          && (lane.pace.deservesHelp() || end - from > 2 * owner.workers.morselRows())) {
        job.recruit();
      }
      long before = steps.work();
      steps.drain(table.read(from, Math.min(end, from + rows), lane.morsel), lane.sink);
      allowance.addAndGet(before - steps.work());
      if (plan.hasAlternatives() && exceedsEstimate(plan, steps)) {
        misled = true;
      }
    } while (!misled && allowance.get() > 0 && next.get() < end);
  }

  private boolean exceedsEstimate(RulePlan plan, Chain steps) {
    long trial =
        Math.max((long) MISESTIMATE * owner.workers.morselRows(), earlierWork / TRIAL_SHARE);
    return (double) steps.work()
        > MISESTIMATE * plan.workPerRow() * (double) steps.fed() + (double) trial;
  }

  private boolean isOutdated(Use current, int waiting) {
    if (misled) {
      return true;
    } else if (current.plan().pipeline().accumulates()
        || currentWork() + waiting < owner.workers.morselRows()) {
      return false;
    }
    boolean outdated = (double) (given + waiting) > MORE_GIVEN * current.plan().rows();
    for (int i = 0; i < current.sizes().size(); i++) {
      outdated |=
          current.plan().hasAlternatives()
              && growing.get(i).visible() > 2 * current.sizes().getInt(i);
    }
    return outdated;
  }

  private long currentWork() {
    long work = 0;
    for (Lane lane : lanes) {
      work += lane == null || lane.steps == null ? 0 : lane.steps.work() + lane.steps.fed();
    }
    return work;
  }

  private Use replan(Table table, int waiting) {
    int[] sizes = new int[growing.size()];
    RulePlan plan;
    if (use == null && waiting < owner.workers.morselRows()) {
      plan = firstPlan.get();
    } else {
      if (use != null) {
        retire(use.plan().pipeline());
      }
      Arrays.setAll(sizes, i -> growing.get(i).visible());
      plan = context.planner().replan(rule, locals, new Feedback(table, given + waiting, fanOuts));
    }
    misled = false;
    use = new Use(plan, IntList.of(sizes), owner.run.measurements.start(plan));
    return use;
  }

  /** Notes how many rows each step of a plan gave for one, and drops the steps. */
  private void retire(Pipeline pipeline) {
    long[] rows = new long[pipeline.stages().size() + 1];
    forEachChain(
        steps -> {
          rows[0] += steps.fed();
          IntStream.range(1, rows.length).forEach(i -> rows[i] += steps.effort(i - 1).rows());
          steps.forget();
        });
    for (int i = 1; i < rows.length; i++) {
      Feedback.Lookup lookup = pipeline.stages().get(i - 1).lookup();
      if (lookup != null
          && !lookup.known().isEmpty()
          && (rows[i - 1] >= FEW_ROWS || rows[i] >= owner.workers.morselRows())) {
        fanOuts.put(lookup, (double) rows[i] / (double) rows[i - 1]);
      }
    }
    earlierWork += currentWork();
    for (Lane lane : lanes) {
      if (lane != null) {
        lane.steps = null;
      }
    }
  }

  private void forEachChain(Consumer<Chain> action) {
    for (Lane lane : lanes) {
      if (lane != null && lane.steps != null) {
        action.accept(lane.steps);
      }
    }
  }

  private Lane lane(int number, Table table) {
    Lane lane = lanes[number];
    lane = lane != null ? lane : new Lane(team.lane(number), table.arity());
    lanes[number] = lane;
    return lane;
  }
}
