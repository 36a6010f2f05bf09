package dev.quadlog.datalog.maintain;

import static java.util.Objects.requireNonNull;

import dev.quadlog.common.MemoryBudget;
import dev.quadlog.datalog.ast.Output;
import dev.quadlog.datalog.ast.PredicateName;
import dev.quadlog.datalog.ast.Program;
import dev.quadlog.datalog.ast.Rule;
import dev.quadlog.datalog.ast.Term;
import dev.quadlog.datalog.exec.Executor;
import dev.quadlog.datalog.exec.Fixpoint;
import dev.quadlog.datalog.plan.Planner;
import dev.quadlog.datalog.source.StoredFacts;
import dev.quadlog.datalog.table.Batch;
import dev.quadlog.datalog.table.Table;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Collectors;

/** Brings one stratum up to date, once all below it are. */
final class StratumUpdate {
  private final Workspace workspace;
  private final Stratum stratum;
  private final MemoryBudget budget;
  private final StoredFacts now;
  private final Runner runner;
  private final Fixpoint fixpoint;
  private final Map<Part, Function<Executor, Consumer<Batch>>> targets = new HashMap<>();
  private boolean anew;

  StratumUpdate(Workspace workspace, Stratum stratum, MemoryBudget scratch) {
    this.workspace = workspace;
    this.stratum = stratum;
    budget = scratch;
    now = workspace.now(stratum);
    runner = new Runner(workspace, now, budget);
    fixpoint = new Fixpoint(workspace.workers);
  }

  /** Follows the changes of the strata below, and those of its own loaded triples. */
  void follow() {
    switch (stratum.method) {
      case RECOMPUTE -> recompute();
      case REGROUP -> regroup();
      case DELETE_AND_REDERIVE -> {
        Optional<Map<Part, Table>> doomed =
            new Overdeletion(workspace, stratum, runner, budget).find();
        doomed.ifPresentOrElse(this::rederiveAndInsert, this::recompute);
      }
    }
  }

  private void rederiveAndInsert(Map<Part, Table> doomed) {
    for (Part part : stratum.members) {
      if (workspace.deltas().containsKey(part)) {
        target(part);
      }
    }
    doomed.forEach(
        (part, facts) ->
            stratum
                .loopTests
                .getOrDefault(part, List.of())
                .forEach(test -> runner.run(test, facts, target(part))));
    workspace.forEachTrigger(
        stratum,
        (trigger, delta) ->
            trigger.gains(delta).forEach(rows -> derive(trigger.derive(), rows, 0, rows.size())));
    for (Part part : stratum.members) {
      Delta delta = workspace.deltas().get(part);
      if (delta != null) {
        stratum
            .triggers
            .getOrDefault(part, List.of())
            .forEach(trigger -> derive(trigger.derive(), delta.loadedIn, 0, delta.loadedIn.size()));
      }
    }
    saturate();
  }

  private void saturate() {
    fixpoint.saturate();
    fixpoint.close();
  }

  private void derive(Variant variant, Table rows, int from, int to) {
    runner.run(variant, rows, from, to, lane -> target(variant.head).apply(lane));
  }

  /**
   * Derives everything from the start. What stays the same is found out afterwards, and not
   * written.
   */
  void recompute() {
    anew = true;
    for (Part part : stratum.members) {
      Table gone = workspace.delta(part).gone;
      workspace
          .derived(part)
          .scan(
              now.pattern(part.atom()),
              fact -> {
                workspace.cancellation.check();
                if (workspace.owners.owns(part, fact)) {
                  gone.add(fact);
                }
              });
    }
    if (stratum.method == Stratum.Method.RECOMPUTE) {
      evaluateWhole();
      return;
    }
    stratum.loops.stream()
        .filter(this::canStartFromLoaded)
        .forEach(loop -> runner.run(loop, target(loop.head)));
    stratum.facts.forEach(
        (part, facts) -> {
          Table stated = new Table(part.arity, budget);
          facts.forEach(fact -> stated.append(now.pattern(fact)));
          runner.feed(stated, target(part));
        });
    stratum.exits.forEach(exit -> runner.run(exit, target(exit.head)));
    saturate();
  }

  private boolean canStartFromLoaded(Variant loop) {
    return loop.storedAtoms()
        .allMatch(
            atom ->
                now.isSteady(atom)
                    || (atom.isStatement()
                        && (workspace.parts.readBy(atom).size() > 1
                            || workspace.transaction.triples().mayMatch(now.pattern(atom)))));
  }

  /** Runs the stratum as a program of its own. */
  private void evaluateWhole() {
    Map<PredicateName, PredicateName> own =
        stratum.members.stream().collect(Collectors.toMap(Part::stored, Part::name));
    Program program =
        new Program(stratum.definitions, List.of(), Map.of())
            .renamePredicates(name -> own.getOrDefault(name, name));
    PredicateName first = stratum.members.get(0).name;
    Planner planner =
        new Planner(
            program.withOutputs(List.of(new Output(first, List.of()))),
            now,
            false,
            workspace.cancellation);
    Map<PredicateName, Table> tables =
        workspace.executor(now, () -> planner, budget).fill(planner.whole(first), first, budget);
    stratum.members.forEach(
        part -> runner.feed(requireNonNull(tables.get(part.name)), target(part)));
    fixpoint.close();
  }

  /** Folds the groups again that have gained or lost a row. */
  private void regroup() {
    Part part = stratum.members.get(0);
    Rule rule = stratum.rules(part).get(0);
    List<Term> key = Stratum.keys(rule).head().arguments();
    Table keys = new Table(key.size(), budget);
    Runner before = new Runner(workspace, workspace.before, budget);
    workspace.forEachTrigger(
        stratum,
        (trigger, delta) -> {
          trigger
              .losses(delta)
              .forEach(rows -> before.run(trigger.suspect(), rows, lane -> lane.adding(keys)));
          trigger
              .gains(delta)
              .forEach(rows -> runner.run(trigger.derive(), rows, lane -> lane.adding(keys)));
        });
    Rule old = Rule.of(rule.head(), rule.head().named(part.stored()));
    Table gone = workspace.delta(part).gone;
    before.run(new Variant(old, key, part), keys, lane -> lane.adding(gone));
    runner.run(new Variant(rule, key, part), keys, target(part));
    fixpoint.close();
  }

  /**
   * The sinks for a part's facts. From now on, the fixpoint gives its fresh facts to the rules that
   * read them.
   */
  private Function<Executor, Consumer<Batch>> target(Part part) {
    Function<Executor, Consumer<Batch>> sinks = targets.get(part);
    if (sinks == null) {
      Delta delta = workspace.delta(part);
      List<Stratum.Trigger> triggers = stratum.triggers.getOrDefault(part, List.of());
      fixpoint.subscribe(
          delta.fresh,
          (rows, from, to) ->
              triggers.forEach(trigger -> derive(trigger.derive(), rows, from, to)));
      Map<Executor, Target> byThread = new ConcurrentHashMap<>();
      sinks =
          lane ->
              byThread.computeIfAbsent(
                  lane, unused -> new Target(workspace, part, delta, anew, lane));
      targets.put(part, sinks);
    }
    return sinks;
  }
}
