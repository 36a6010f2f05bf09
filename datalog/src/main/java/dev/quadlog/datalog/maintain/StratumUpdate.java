package dev.quadlog.datalog.maintain;

import static java.util.Objects.requireNonNull;

import dev.quadlog.common.MemoryBudget;
import dev.quadlog.datalog.ast.Atom;
import dev.quadlog.datalog.ast.PredicateName;
import dev.quadlog.datalog.ast.Program;
import dev.quadlog.datalog.ast.Rule;
import dev.quadlog.datalog.ast.Term;
import dev.quadlog.datalog.exec.Stages;
import dev.quadlog.datalog.source.StoredFacts;
import dev.quadlog.datalog.table.Table;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;

/** Brings one stratum up to date, once all below it are. */
final class StratumUpdate {
  private final Workspace workspace;
  private final Stratum stratum;
  private final MemoryBudget budget;
  private final StoredFacts now;
  private final Runner runner;
  private final Map<Part, Target> targets = new HashMap<>();
  private boolean anew;

  StratumUpdate(Workspace workspace, Stratum stratum, MemoryBudget scratch) {
    this.workspace = workspace;
    this.stratum = stratum;
    budget = scratch;
    now = workspace.now(stratum);
    runner = new Runner(workspace, now, budget);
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

  /** Semi-naive evaluation. The delta of a part is its fresh rows beyond those that were read. */
  private void saturate() {
    Map<Part, Integer> read = new HashMap<>();
    for (boolean progress = !stratum.loops.isEmpty(); progress; ) {
      progress = false;
      for (Part part : stratum.members) {
        Delta delta = workspace.deltas().get(part);
        int from = read.getOrDefault(part, 0);
        int to = delta == null ? 0 : delta.fresh.size();
        if (delta != null && from < to) {
          read.put(part, to);
          stratum
              .triggers
              .getOrDefault(part, List.of())
              .forEach(trigger -> derive(trigger.derive(), delta.fresh, from, to));
          progress = true;
        }
      }
    }
  }

  private void derive(Variant variant, Table rows, int from, int to) {
    runner.run(variant, rows, from, to, batch -> target(variant.head).accept(batch));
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
        (part, facts) -> facts.forEach(fact -> target(part).add(now.pattern(fact))));
    stratum.exits.forEach(exit -> runner.run(exit, target(exit.head)));
    saturate();
  }

  private boolean canStartFromLoaded(Variant loop) {
    return loop.rule.all(Atom.class).stream()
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
    Map<PredicateName, Table> tables =
        new Stages(now, workspace.terms, budget, workspace.cancellation, false)
            .compute(program.definitions(), stratum.definitions.keySet());
    stratum.members.forEach(
        part -> requireNonNull(tables.get(part.name)).forEach(target(part)::add));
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
          trigger.losses(delta).forEach(rows -> before.run(trigger.suspect(), rows, keys::addAll));
          trigger.gains(delta).forEach(rows -> runner.run(trigger.derive(), rows, keys::addAll));
        });
    Rule old = Rule.of(rule.head(), rule.head().named(part.stored()));
    before.run(new Variant(old, key, part), keys, workspace.delta(part).gone::addAll);
    runner.run(new Variant(rule, key, part), keys, target(part));
  }

  private Target target(Part part) {
    return targets.computeIfAbsent(part, unused -> new Target(workspace, part, anew));
  }
}
