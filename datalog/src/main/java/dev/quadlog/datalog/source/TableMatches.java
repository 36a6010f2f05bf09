package dev.quadlog.datalog.source;

import static java.util.Objects.requireNonNull;

import dev.quadlog.common.Workers;
import dev.quadlog.datalog.table.Batch;
import dev.quadlog.datalog.table.HashIndex;
import dev.quadlog.datalog.table.HashedRows;
import dev.quadlog.datalog.table.Table;
import dev.quadlog.datalog.table.TupleSet;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Searches a table in memory: by its set if all columns are known, by a hash index if some are, and
 * otherwise by a scan of the rows that are visible at the start.
 */
public final class TableMatches implements Matches {
  private final Function<Batch, Table> tables;
  private final Binding binding;
  private final AccessPath.Yield yield;
  private final Workers workers;
  private final List<Integer> known = new ArrayList<>();

  /** For each column that is not known, that of the output or -1, and then the array or null. */
  private final int[] outputs;

  private final long[] @Nullable [] targets;
  private final Batch keys;
  private final HashedRows found = new HashedRows();
  private @Nullable Table table;
  private @Nullable HashIndex index;

  /** How many rows have matches, and which of them is at hand. */
  private int rows;

  private int position;

  /** The matches that each row has without an index, and how many of its own a row has had. */
  private int scanned;

  private int given;

  /** With a function that gives the table, complete for some rows. */
  public TableMatches(
      Function<Batch, Table> tables, Binding binding, AccessPath.Yield yield, Workers workers) {
    this.tables = tables;
    this.binding = binding;
    this.yield = yield;
    this.workers = workers;
    IntArrayList others = new IntArrayList(binding.arity());
    for (int column = 0; column < binding.arity(); column++) {
      if (binding.isKnown(column)) {
        known.add(column);
      } else {
        others.add(binding.output(column));
      }
    }
    outputs = others.toIntArray();
    targets = new long[outputs.length][];
    keys = new Batch(known.size());
  }

  @Override
  public void find(Batch input) {
    Table current = tables.apply(input);
    index = current.equals(table) ? index : null;
    table = current;
    position = 0;
    given = 0;
    scanned = current.visible();
    if (scanned == 0 || known.isEmpty()) {
      rows = scanned == 0 ? 0 : input.size();
      return;
    }
    long[][] values = binding.values(known, input, keys).columns();
    TupleSet members = outputs.length == 0 ? current.members() : null;
    if (members != null) {
      boolean shared = current.isGrowing() && !workers.isAlone();
      rows = members.selectMembers(values, input.size(), found, shared);
      scanned = 1;
    } else {
      index = index != null ? index : current.index(known);
      index.catchUp(workers, found);
      rows = index.find(values, input.size(), found);
    }
  }

  @Override
  public int next(Batch output, int[] origins, int room) {
    for (int i = 0; i < outputs.length; i++) {
      targets[i] = outputs[i] < 0 ? null : output.column(outputs[i]);
    }
    HashIndex buckets = index;
    long[] weights = yield == AccessPath.Yield.COUNT ? output.weigh() : null;
    int size = 0;
    while (size < room && position < rows) {
      int row = known.isEmpty() ? position : found.selected(position);
      int all =
          yield == AccessPath.Yield.FIRST
              ? 1
              : buckets != null ? buckets.matches(found, row) : scanned;
      int matches = weights == null ? all : 1;
      if (weights != null) {
        weights[size] = all;
      }
      int count = Math.min(room - size, matches - given);
      if (buckets != null) {
        buckets.copy(found, row, given, count, targets, size);
      } else if (targets.length > 0) {
        requireNonNull(table).read(given, given + count, targets, size);
      }
      for (int end = size + count; size < end; size++) {
        origins[size] = row;
      }
      given += count;
      if (given == matches) {
        position++;
        given = 0;
      }
    }
    return size;
  }
}
