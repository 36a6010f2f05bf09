package dev.quadlog.datalog.exec;

import dev.quadlog.datalog.plan.DeltaRule;
import dev.quadlog.datalog.plan.Pipeline;
import dev.quadlog.datalog.plan.RulePlan;
import dev.quadlog.datalog.plan.Source;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The rows and times of a run's plans, summed over its threads, for those who ask why it is slow.
 */
public final class Measurements {
  /** What one plan of a rule has done in a fixpoint. */
  public static final class Rounds {
    private final RulePlan plan;
    private long count;
    private long rows;
    private long nanos;

    private Rounds(RulePlan plan) {
      this.plan = plan;
    }

    synchronized void add(int given, long time) {
      count++;
      rows += given;
      nanos += time;
    }

    public RulePlan plan() {
      return plan;
    }

    public synchronized long count() {
      return count;
    }

    /** The rows that the plan was given, and the time that passed. */
    public synchronized Effort effort() {
      return new Effort(rows, nanos);
    }
  }

  private final IdentityHashMap<Pipeline.Stage, List<Supplier<Effort>>> stages =
      new IdentityHashMap<>();
  private final IdentityHashMap<DeltaRule, List<Rounds>> rules = new IdentityHashMap<>();
  private final IdentityHashMap<Source, Source> replacements = new IdentityHashMap<>();
  private final IdentityHashMap<DeltaRule, List<DeltaRule>> reversals = new IdentityHashMap<>();
  private volatile boolean on;

  /** Measures the plans that start from now on. */
  public void switchOn() {
    on = true;
  }

  boolean isOn() {
    return on;
  }

  synchronized void add(Pipeline.Stage stage, Supplier<Effort> counter) {
    stages.computeIfAbsent(stage, unused -> new ArrayList<>()).add(counter);
  }

  /** Where to count the rounds of a plan; null if nothing is measured. */
  synchronized @Nullable Rounds start(RulePlan plan) {
    if (!on) {
      return null;
    }
    List<Rounds> all = rules.computeIfAbsent(plan.rule(), unused -> new ArrayList<>());
    for (Rounds rounds : all) {
      if (rounds.plan.equals(plan)) {
        return rounds;
      }
    }
    all.add(new Rounds(plan));
    return all.get(all.size() - 1);
  }

  synchronized void reverse(DeltaRule rule, DeltaRule reversed) {
    if (on) {
      reversals.computeIfAbsent(rule, unused -> new ArrayList<>()).add(reversed);
    }
  }

  synchronized void replace(Source onDemand, Source whole) {
    replacements.put(onDemand, whole);
  }

  /** What a stage has done so far, if its plan was measured. */
  public synchronized Optional<Effort> of(Pipeline.Stage stage) {
    return stages.getOrDefault(stage, List.of()).stream()
        .map(Supplier::get)
        .reduce((one, other) -> new Effort(one.rows() + other.rows(), one.nanos() + other.nanos()));
  }

  /** The plans that a rule has run by, in their order, and then those that scan another atom. */
  public synchronized List<Rounds> of(DeltaRule rule) {
    List<Rounds> all = new ArrayList<>(rules.getOrDefault(rule, List.of()));
    reversals.getOrDefault(rule, List.of()).forEach(reversed -> all.addAll(of(reversed)));
    return all;
  }

  /** The whole recursion that took the place of one on demand, if demand was given up. */
  public synchronized Optional<Source> replacementOf(Source onDemand) {
    return Optional.ofNullable(replacements.get(onDemand));
  }
}
