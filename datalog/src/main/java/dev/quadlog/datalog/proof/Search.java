package dev.quadlog.datalog.proof;

import static java.util.Objects.requireNonNull;

import dev.quadlog.common.Corruption;
import dev.quadlog.common.MemoryBudget;
import dev.quadlog.datalog.ast.Aggregation;
import dev.quadlog.datalog.ast.Atom;
import dev.quadlog.datalog.ast.Rule;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.Set;

/**
 * Chooses a step for each fact so that none rests on itself. A premise from a lower stratum cannot
 * lead back, so only recursions need a search. It goes breadth first, which keeps proofs short, and
 * prefers the steps that leave the fewest premises open.
 */
final class Search {
  /** So many matches of a rule are compared. */
  private static final int COMPARED = 64;

  private static final int BYTES_PER_PREMISE = 300;

  /** A fact to look into, and how far it is from the one that was asked for. */
  private record Lead(Atom fact, int siblings, int depth) {}

  /** A step that waits for some premises. */
  private static final class Pending {
    final Atom fact;
    final Inference step;
    int open;

    Pending(Atom fact, Inference step, int open) {
      this.fact = fact;
      this.step = step;
      this.open = open;
    }
  }

  private final Inferences steps;
  private final MemoryBudget budget;
  private final Map<Atom, Inference> chosen = new HashMap<>();
  private final Map<Atom, List<Pending>> waiting = new HashMap<>();
  private final Set<Atom> expanded = new HashSet<>();
  private final Queue<Lead> leads =
      new PriorityQueue<>(Comparator.comparingInt(Lead::siblings).thenComparingInt(Lead::depth));

  Search(Inferences steps, MemoryBudget budget) {
    this.steps = steps;
    this.budget = budget;
  }

  /** The step for a fact that holds. */
  Inference stepFor(Atom fact) {
    if (steps.isLoaded(fact)) {
      return Inference.LOADED;
    }
    leads.add(new Lead(fact, 0, 0));
    while (!chosen.containsKey(fact)) {
      Lead lead = leads.poll();
      if (lead == null) {
        throw new Corruption("it has a derived fact that its rules do not give");
      }
      if (expanded.add(lead.fact())) {
        expand(lead);
      }
    }
    return requireNonNull(chosen.get(fact));
  }

  private void expand(Lead lead) {
    Atom fact = lead.fact();
    List<Rule> rules = steps.rules(fact);
    Optional<Inference> direct =
        rules.stream()
            .flatMap(rule -> steps.by(rule, fact, COMPARED).stream())
            .filter(step -> open(step, fact).isEmpty())
            .min(Comparator.comparingLong(this::effort));
    if (direct.isPresent()) {
      settle(fact, direct.get());
      return;
    }
    for (Rule rule : rules) {
      for (Inference step : steps.by(rule, fact, Integer.MAX_VALUE)) {
        List<Atom> open = open(step, fact);
        if (open.isEmpty()) {
          settle(fact, step);
          return;
        }
        budget.charge((long) BYTES_PER_PREMISE * step.premises().size());
        Pending pending = new Pending(fact, step, open.size());
        for (Atom premise : open) {
          waiting.computeIfAbsent(premise, unused -> new ArrayList<>()).add(pending);
          leads.add(new Lead(premise, Math.max(lead.siblings(), open.size()), lead.depth() + 1));
        }
      }
    }
  }

  /** The premises that could rest on the fact itself. A sum shows its rows, but waits for none. */
  private List<Atom> open(Inference step, Atom fact) {
    if (requireNonNull(step.rule()).all(Aggregation.class).stream()
        .anyMatch(fold -> !fold.kind().selects())) {
      return List.of();
    }
    return step.premises().stream()
        .filter(
            p ->
                !chosen.containsKey(p)
                    && steps.stratum(p).equals(steps.stratum(fact))
                    && !steps.isLoaded(p))
        .distinct()
        .toList();
  }

  /** A guess at the size of a proof: loaded premises are free, and low strata are near them. */
  private long effort(Inference step) {
    return step.premises().stream()
        .mapToLong(
            p ->
                steps.isLoaded(p)
                    ? 1
                    : Integer.MAX_VALUE + (long) steps.stratum(p).orElseThrow().number())
        .sum();
  }

  private void settle(Atom fact, Inference step) {
    Deque<Pending> ready = new ArrayDeque<>(List.of(new Pending(fact, step, 0)));
    for (Pending next = ready.poll(); next != null; next = ready.poll()) {
      if (chosen.putIfAbsent(next.fact, next.step) == null) {
        waiting.getOrDefault(next.fact, List.of()).stream()
            .filter(pending -> --pending.open == 0)
            .forEach(ready::add);
      }
    }
  }
}
