package dev.quadlog.datalog.maintain;

import dev.quadlog.common.MemoryBudget;
import dev.quadlog.common.Resources;
import dev.quadlog.datalog.ast.PredicateName;
import dev.quadlog.storage.Transaction;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.NavigableSet;
import java.util.Set;
import java.util.TreeSet;

/** One sweep from the lowest stratum that a change touches to the highest. */
final class Pass {

  private final NavigableSet<Stratum> agenda =
      new TreeSet<>(Comparator.comparingInt(Stratum::number));
  private final Set<Stratum> stale = new HashSet<>();
  private final Set<PredicateName> changed = new HashSet<>();
  private final Set<PredicateName> grown = new HashSet<>();
  private final Workspace workspace;

  Pass(Transaction transaction, Compiled program, Resources resources) {

    workspace =
        new Workspace(
            transaction,
            program.parts,
            program.dependsOnRowOrder ? resources.onOneThread() : resources);
    program.expect(transaction.statements());
  }

  /** Has some strata recomputed, because their rules or inputs have changed in ways unknown. */
  void recompute(Collection<Stratum> strata) {
    stale.addAll(strata);
    agenda.addAll(strata);
  }

  void follow(Journal journal) {
    workspace.take(journal);
    for (Part part : workspace.deltas().keySet()) {
      part.stratum().ifPresentOrElse(agenda::add, () -> agenda.addAll(part.readers));
      recompute(part.loadedReaders);
    }
  }

  void run() {
    for (Stratum stratum = agenda.pollFirst(); stratum != null; stratum = agenda.pollFirst()) {
      MemoryBudget scratch = workspace.budget.portion();
      StratumUpdate update = new StratumUpdate(workspace, stratum, scratch);
      if (stale.contains(stratum)) {
        update.recompute();
      } else {
        update.follow();
      }
      scratch.releaseAll();

      for (Part part : stratum.members) {
        announce(part);
      }
      if (workspace.isCrowded()) {
        makeRoom(stratum);
      }
    }
    workspace.write(workspace.deltas().keySet());
  }

  private void announce(Part part) {
    Delta delta = workspace.deltas().get(part);
    if (delta != null && !delta.isEmpty()) {
      changed.add(part.name);
      if (delta.derived().size() > 0) {
        grown.add(part.name);
      }
      part.readers.stream().filter(reader -> !reader.has(part)).forEach(agenda::add);
    }
  }

  /** Writes what is done. Its readers can then no longer see what has changed, and start afresh. */
  private void makeRoom(Stratum last) {
    List<Part> done =
        workspace.deltas().keySet().stream()
            .filter(part -> part.stratum != null && part.stratum.number <= last.number)
            .toList();
    workspace.write(done);
    for (Part part : done) {
      if (changed.contains(part.name)) {
        recompute(part.readers.stream().filter(reader -> reader.number > last.number).toList());
      }
      workspace.drop(part);
    }
  }

  /** Whether a predicate has gained or lost facts. */
  boolean hasChanged(PredicateName predicate) {
    return changed.contains(predicate);
  }

  boolean hasGrown(PredicateName predicate) {
    return grown.contains(predicate);
  }
}
