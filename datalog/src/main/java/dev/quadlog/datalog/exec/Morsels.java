package dev.quadlog.datalog.exec;

import dev.quadlog.datalog.plan.Operator;
import dev.quadlog.datalog.plan.Pipeline;
import dev.quadlog.datalog.source.Matches;
import dev.quadlog.datalog.table.Batch;
import dev.quadlog.datalog.table.TupleSet;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/**
 * One pipeline as several threads run it. Each has its own steps, but for the leading ones, whose
 * rows they take from one shared instance, a morsel at a time. They also share the sets of an exact
 * DISTINCT.
 */
final class Morsels {
  /** Leading stages that are expected to give fewer rows would leave too few morsels. */
  private static final double FEW_ROWS = 4;

  private final Pipeline pipeline;
  private final Executor owner;
  private final Runnable recruit;

  /** Guards the shared steps, and the executor that they have to themselves. */
  private final Lock lock = new ReentrantLock();

  private final Executor leader;
  private final IdentityHashMap<Pipeline, List<Supply>> supplies = new IdentityHashMap<>();
  private final IdentityHashMap<Pipeline.Stage, TupleSet> seen = new IdentityHashMap<>();

  /** With a way to ask for one more thread. */
  Morsels(Pipeline pipeline, Executor owner, Runnable recruit) {
    this.pipeline = pipeline;
    this.owner = owner;
    this.recruit = recruit;
    leader = owner.fork();
  }

  /** Whether threads can share a pipeline's work without changing its answer. */
  static boolean canDivide(Pipeline pipeline) {
    return pipeline.input().isEmpty()
        && !pipeline.isOrdered()
        && pipeline.directedScan().isEmpty()
        && !pipeline.accumulates()
        && !(pipeline.stages().size() == 1
            && pipeline.stages().get(0).operator() instanceof Operator.Group);
  }

  /** The steps of one thread, started. Together the threads give each row of the pipeline once. */
  Step start(Executor lane) {
    Step steps = chain(pipeline, lane, new Pace(lane));
    steps.feed(Batch.unit());
    return steps;
  }

  private Step chain(Pipeline part, Executor lane, Pace pace) {
    List<Pipeline.Stage> stages = part.stages();
    List<Step> steps = new ArrayList<>();
    int shared = Math.min(1, stages.size());
    List<Step> branches = new ArrayList<>();
    if (shared == 1 && stages.get(0).operator() instanceof Operator.Union union) {
      union.branches().forEach(branch -> branches.add(chain(branch, lane, pace)));
    } else {
      while (shared < stages.size() - 1 && stages.get(shared - 1).rows() < FEW_ROWS) {
        shared++;
      }
      supplies(part, shared).forEach(supply -> branches.add(new Taker(supply.forLane(), pace)));
    }
    steps.add(branches.size() == 1 ? branches.get(0) : new UnionStep(branches));
    for (int i = shared; i < stages.size(); i++) {
      steps.add(
          stages.get(i).operator() instanceof Operator.Distinct distinct && distinct.exact()
              ? new DistinctStep(
                  Extension.Layouts.of(part, i), distinct, seen(stages.get(i), distinct), lane)
              : lane.step(part, i, Map.of()));
    }
    // The shared stages are measured where they run, but for the last, whose rows arrive here.
    return lane.chain(steps, stages.subList(Math.max(0, shared - 1), stages.size()));
  }

  private synchronized TupleSet seen(Pipeline.Stage stage, Operator.Distinct distinct) {
    return seen.computeIfAbsent(stage, unused -> new TupleSet(distinct.key().size(), owner.budget));
  }

  /** The supplies for the first stages of a pipeline: one for each place that they scan. */
  private synchronized List<Supply> supplies(Pipeline part, int count) {
    List<Supply> known = supplies.get(part);
    if (known == null) {
      known = new ArrayList<>();
      if (count == 1 && part.stages().get(0).operator() instanceof Operator.IndexJoin scan) {
        Extension.Layouts layouts = Extension.Layouts.of(part, 0);
        for (Matches matches : leader.open(scan, layouts)) {
          known.add(supplyOf(matches, layouts));
        }
      } else {
        List<Step> steps = new ArrayList<>();
        for (int i = 0; i < count; i++) {
          steps.add(leader.step(part, i, Map.of()));
        }
        known.add(
            new Locked(leader.chain(steps, part.stages().subList(0, Math.max(0, count - 1)))));
      }
      supplies.put(part, known);
    }
    return known;
  }

  private Supply supplyOf(Matches matches, Extension.Layouts layouts) {
    return matches
        .share()
        .<Supply>map(
            scan ->
                () -> {
                  Matches.Reader reader = scan.get();
                  Batch batch = new Batch(layouts.output().size());
                  return rows -> reader.read(batch, rows);
                })
        .orElseGet(() -> new Locked(new JoinStep(layouts, matches)));
  }

  /** Rows that the threads divide among themselves. */
  @FunctionalInterface
  private interface Supply {
    /** Gives one thread at most so many further rows in a batch of its own, or null at the end. */
    IntFunction<@Nullable Batch> forLane();
  }

  /** Any steps can supply rows, if the threads take turns and copy them. */
  private final class Locked implements Supply {
    private final Step source;
    private boolean started;
    private @Nullable Batch current;
    private int taken;

    Locked(Step source) {
      this.source = source;
    }

    @Override
    public IntFunction<@Nullable Batch> forLane() {
      @Nullable Batch[] own = new Batch[1];
      return rows -> {
        owner.workers.lock(lock);
        try {
          own[0] = take(rows, own[0]);
          return own[0];
        } finally {
          lock.unlock();
        }
      };
    }

    private @Nullable Batch take(int rows, @Nullable Batch target) {
      Batch batch = current;
      if (!started || (batch != null && taken == batch.size())) {
        // If the source fails, the other threads find it at its end.
        current = null;
        if (!started) {
          started = true;
          source.feed(Batch.unit());
        }
        batch = source.next();
        current = batch;
        taken = 0;
      }
      if (batch == null) {
        return null;
      }
      int count = Math.min(rows, batch.size() - taken);
      taken += count;
      return (target != null ? target : new Batch(batch.width()))
          .copyOf(batch, taken - count, count);
    }
  }

  /** The first step of a thread. */
  private final class Taker implements Step {
    private final IntFunction<@Nullable Batch> supply;
    private final Pace pace;

    Taker(IntFunction<@Nullable Batch> supply, Pace pace) {
      this.supply = supply;
      this.pace = pace;
    }

    @Override
    public void feed(Batch rows) {}

    @Override
    public @Nullable Batch next() {
      Batch morsel = supply.apply(pace.nextRows());
      if (morsel != null && pace.deservesHelp()) {
        recruit.run();
      }
      return morsel;
    }
  }
}
