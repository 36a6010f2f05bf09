package dev.quadlog.datalog.maintain;

import dev.quadlog.common.MemoryBudget;
import dev.quadlog.datalog.exec.Fixpoint;
import dev.quadlog.datalog.table.Batch;
import dev.quadlog.datalog.table.Table;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/**
 * The first half of delete-and-rederive: finds the derived facts that may have lost all support. A
 * fact that still follows from the strata below is safe, so the search does not spread from it. In
 * a stratum without recursion, that makes the result exact.
 */
final class Overdeletion {
  private static final int ALWAYS_FOLLOWED = 1000;

  /** If more than one in so many facts are doomed, recomputing is cheaper. */
  private static final int SHARE = 4;

  private final Workspace workspace;
  private final Stratum stratum;
  private final MemoryBudget budget;
  private final Runner before;
  private final Runner now;

  private final Fixpoint fixpoint;

  /** The facts that are judged as they come. */
  private final Map<Part, Table> suspects = new HashMap<>();

  private final Map<Part, Table> doomed = new LinkedHashMap<>();
  private final Map<Part, Table> safe = new HashMap<>();

  private long limit = ALWAYS_FOLLOWED;

  Overdeletion(Workspace workspace, Stratum stratum, Runner now, MemoryBudget budget) {
    this.workspace = workspace;
    this.stratum = stratum;
    this.now = now;
    this.budget = budget;
    before = new Runner(workspace, workspace.before, budget);
    fixpoint = new Fixpoint(workspace.workers);
  }

  /** Marks the doomed facts as gone and returns them, or nothing if they are too many. */
  Optional<Map<Part, Table>> find() {
    workspace.forEachTrigger(
        stratum,
        (trigger, delta) -> trigger.losses(delta).forEach(rows -> suspect(trigger, rows, 0)));
    for (Part part : stratum.members) {
      Delta delta = workspace.deltas().get(part);
      if (delta != null && delta.loadedOut.size() > 0) {
        judge(part, delta.loadedOut, 0, delta.loadedOut.size());
      }
    }
    return fixpoint.saturateWhile(this::isWorthwhile) ? Optional.of(doomed) : Optional.empty();
  }

  private boolean isWorthwhile() {
    long count = suspects.values().stream().mapToLong(Table::size).sum();
    if (count > limit && limit == ALWAYS_FOLLOWED) {
      limit +=
          stratum.members.stream()
                      .mapToLong(
                          p ->
                              workspace
                                  .derived(p)
                                  .estimateMatches(workspace.before.pattern(p.atom())))
                      .sum()
                  / SHARE
              + 1;
    }
    return count <= limit;
  }

  private void suspect(Stratum.Trigger trigger, Table rows, int from) {
    Part part = trigger.suspect().head;
    before.run(trigger.suspect(), rows, from, rows.size(), lane -> suspecting(part));
  }

  /** A sink for one thread, which keeps the derived facts of a part that are still open. */
  private synchronized Consumer<Batch> suspecting(Part part) {
    Predicate<long[]> derived =
        workspace.derived(part).membership(workspace.before.pattern(part.atom()));
    Table gone = workspace.delta(part).gone;
    Table cleared = safe(part);
    Table open = suspects.computeIfAbsent(part, this::judged);
    return batch ->
        batch.forEach(
            fact -> {
              if (!gone.contains(fact)
                  && !cleared.contains(fact)
                  && workspace.owners.owns(part, fact)
                  && derived.test(fact)) {
                synchronized (open) {
                  open.add(fact);
                }
              }
            });
  }

  private Table judged(Part part) {
    Table facts = table(part);
    fixpoint.subscribe(facts, (rows, from, to) -> judge(part, rows, from, to));
    return facts;
  }

  private void judge(Part part, Table suspected, int first, int end) {
    Table facts = table(part);
    long[] tuple = new long[part.arity];
    IntStream.range(first, end).forEach(row -> facts.append(suspected.read(row, tuple)));
    Table cleared = safe(part);
    Table open = facts.minus(cleared, budget);
    for (Variant test : stratum.exitTests.getOrDefault(part, List.of())) {
      int known = cleared.size();
      now.run(test, open, lane -> lane.adding(cleared));
      if (cleared.size() > known) {
        Table rest = open.minus(cleared, budget);
        open.release();
        open = rest;
      }
    }
    open.release();
    Delta delta = workspace.delta(part);
    Table lost = doomed.computeIfAbsent(part, this::table);
    int from = lost.size();
    facts.forEach(
        fact -> {
          if (!cleared.contains(fact)) {
            lost.add(fact);
            delta.gone.add(fact);
          } else if (delta.loadedOut.contains(fact) && workspace.owners.owns(part, fact)) {
            delta.fresh.add(fact);
          }
        });
    facts.release();
    stratum.triggers.getOrDefault(part, List.of()).forEach(trigger -> suspect(trigger, lost, from));
  }

  /** The facts that are known to hold, at first those that the program states. */
  private Table safe(Part part) {
    return safe.computeIfAbsent(
        part,
        unused -> {
          Table stated = table(part);
          stratum
              .facts
              .getOrDefault(part, List.of())
              .forEach(fact -> stated.add(workspace.before.pattern(fact)));
          return stated;
        });
  }

  private Table table(Part part) {
    return new Table(part.arity, budget);
  }
}
