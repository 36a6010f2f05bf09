package dev.quadlog.datalog.maintain;

import dev.quadlog.common.RadixSort;
import dev.quadlog.datalog.exec.Executor;
import dev.quadlog.datalog.table.Batch;
import dev.quadlog.storage.relation.Relation;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Predicate;

/** Takes the facts that one thread derives for a part, and keeps those that are new. */
final class Target implements Consumer<Batch> {
  private final Part part;
  private final Delta delta;
  private final Owners owners;
  private final Consumer<Batch> fresh;
  private final long[] tuple;
  private final Batch unknown;
  private final RadixSort sort = new RadixSort();

  /** Tests for the facts that the store vouches for; none where it has no such fact. */
  private final List<Predicate<long[]>> known = new ArrayList<>();

  /** With {@code anew}, all the part's derived facts are gone. */
  Target(Workspace workspace, Part part, Delta delta, boolean anew, Executor lane) {
    this.part = part;
    this.delta = delta;
    owners = workspace.owners;
    fresh = lane.adding(delta.fresh);
    tuple = new long[part.arity];
    unknown = new Batch(part.arity);
    long[] pattern = workspace.before.pattern(part.atom());
    Relation loaded = workspace.transaction.triples();
    if (part.shape != null && loaded.mayMatch(pattern)) {
      known.add(loaded.membership(pattern));
    }
    Relation derived = workspace.derived(part);
    if (!anew && derived.mayMatch(pattern)) {
      known.add(derived.membership(pattern).and(fact -> !this.delta.gone.contains(fact)));
    }
  }

  @Override
  public void accept(Batch rows) {
    if (known.isEmpty() && part.shape == null) {
      fresh.accept(rows);
      return;
    }
    // The store is asked in ascending order, which costs little more than a scan.
    int[] order = known.isEmpty() ? null : sort.order(rows.columns(), rows.size());
    unknown.resize(rows.size());
    int count = 0;
    for (int i = 0; i < rows.size(); i++) {
      int row = order == null ? i : order[i];
      boolean repeated = i > 0;
      for (int column = 0; column < tuple.length; column++) {
        repeated &= tuple[column] == rows.column(column)[row];
        tuple[column] = rows.column(column)[row];
      }
      if (!repeated && owners.owns(part, tuple) && !isKnown(tuple)) {
        for (int column = 0; column < tuple.length; column++) {
          unknown.column(column)[count] = tuple[column];
        }
        count++;
      }
    }
    if (count > 0) {
      fresh.accept(unknown.resize(count));
    }
  }

  private boolean isKnown(long[] fact) {
    for (int i = 0; i < known.size(); i++) {
      if (known.get(i).test(fact)) {
        return true;
      }
    }
    return false;
  }
}
