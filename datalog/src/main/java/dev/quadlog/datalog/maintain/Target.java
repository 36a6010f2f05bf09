package dev.quadlog.datalog.maintain;

import dev.quadlog.common.RadixSort;
import dev.quadlog.datalog.table.Batch;
import dev.quadlog.storage.relation.Relation;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/** Takes the facts that rules give for one part, and keeps those that are new. */
final class Target implements Consumer<Batch> {
  private final Workspace workspace;
  private final Part part;
  private final Delta delta;
  private final int[] columns;
  private final long[] tuple;
  private final RadixSort sort = new RadixSort();

  /** Tests for the facts that the store vouches for; none where it has no such fact. */
  private final List<Predicate<long[]>> known = new ArrayList<>();

  /** With {@code anew}, all the part's derived facts are gone. */
  Target(Workspace workspace, Part part, boolean anew) {
    this.workspace = workspace;
    this.part = part;
    delta = workspace.delta(part);
    columns = IntStream.range(0, part.arity).toArray();
    tuple = new long[part.arity];
    long[] pattern = workspace.before.pattern(part.atom());
    Relation loaded = workspace.transaction.triples();
    if (part.shape != null && loaded.mayMatch(pattern)) {
      known.add(loaded.membership(pattern));
    }
    Relation derived = workspace.derived(part);
    if (!anew && derived.mayMatch(pattern)) {
      known.add(derived.membership(pattern).and(fact -> !delta.gone.contains(fact)));
    }
  }

  @Override
  public void accept(Batch rows) {
    // The store is asked in ascending order, which costs little more than a scan.
    int[] order =
        known.isEmpty()
            ? null
            : sort.order(
                Arrays.stream(columns).mapToObj(rows::column).toArray(long[][]::new), rows.size());
    for (int i = 0; i < rows.size(); i++) {
      rows.copyRow(order == null ? i : order[i], columns, tuple);
      add(tuple);
    }
  }

  void add(long[] fact) {
    if (workspace.owners.owns(part, fact)
        && (known.isEmpty() || (!delta.fresh.contains(fact) && !isKnown(fact)))) {
      delta.fresh.add(fact);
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
