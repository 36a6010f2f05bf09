package dev.quadlog.storage.relation;

import dev.quadlog.common.Cancellation;
import dev.quadlog.common.SpillFile;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;

/**
 * Adds any number of tuples to a relation, a chunk at a time. Each chunk but the last is sorted in
 * every order into a temporary file, and at the end each index takes the merge of its runs.
 */
public final class RelationBuilder {
  /** What a tuple of a chunk costs beside its values: its ranks, and two sorts at a time. */
  public static final int SORT_BYTES = 56;

  private final Relation relation;
  private final SpillFile file;
  private final Cancellation cancellation;
  private final Map<Index, List<SpillFile.Region>> runs = new HashMap<>();

  public RelationBuilder(Relation relation, SpillFile file, Cancellation cancellation) {
    this.relation = relation;
    this.file = file;
    this.cancellation = cancellation;
  }

  /** Takes a chunk that is not the last: the first {@code size} rows of some columns. */
  public void spill(long[][] columns, int size) {
    if (size > 0) {
      sort(
          columns,
          size,
          (index, sorted) ->
              runs.computeIfAbsent(index, unused -> new ArrayList<>()).add(write(sorted)));
    }
  }

  /** How many indexes {@link #finish} writes if the last chunk has so many rows. */
  public int indexesToWrite(int size) {
    return size == 0 && runs.isEmpty() ? 0 : relation.indexes().size();
  }

  /** Takes the last chunk, and writes the indexes. */
  public void finish(long[][] columns, int size, Runnable beforeEachIndex) {
    if (indexesToWrite(size) == 0) {
      return;
    }
    sort(
        columns,
        size,
        (index, sorted) -> {
          beforeEachIndex.run();
          List<SortedTuples> all = new ArrayList<>(List.of(sorted));
          runs.getOrDefault(index, List.of()).forEach(run -> all.add(read(run)));
          index.insertAll(
              all.size() == 1 ? sorted : new MergedRuns(all, index.arity(), cancellation));
        });
  }

  private void sort(long[][] columns, int size, BiConsumer<Index, SortedTuples> consumer) {
    relation.forEachOrder(
        columns,
        size,
        task -> new Thread(task, "quadlog-sort").start(),
        (index, sorted) -> {
          cancellation.check();
          consumer.accept(index, sorted);
        });
  }

  private SpillFile.Region write(SortedTuples tuples) {
    SpillFile.Writer out = file.append();
    long[] tuple = new long[relation.arity()];
    while (tuples.next(tuple)) {
      for (long value : tuple) {
        out.putLong(value);
      }
    }
    return out.finish();
  }

  private SortedTuples read(SpillFile.Region run) {
    SpillFile.Reader in = file.read(run);
    return tuple -> {
      if (!in.hasMore()) {
        return false;
      }
      for (int column = 0; column < tuple.length; column++) {
        tuple[column] = in.getLong();
      }
      return true;
    };
  }
}
