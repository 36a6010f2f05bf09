package dev.quadlog.datalog.exec;

import dev.quadlog.common.Cancellation;
import dev.quadlog.datalog.ast.Atom;
import dev.quadlog.datalog.plan.Operator;
import dev.quadlog.datalog.table.Batch;
import dev.quadlog.datalog.table.HashIndex;
import dev.quadlog.datalog.table.Table;
import dev.quadlog.datalog.table.Terms;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Joins with a table. If nothing is known, that is a scan of the rows that it has by then. */
final class HashJoinStep extends Extension {
  private final TableSource source;
  private final Table table;
  private final @Nullable HashIndex index;
  private final Probe probe;
  private final Probe demand;
  private final int[] targets;
  private final boolean firstOnly;
  private final Cancellation cancellation;
  private int row = Integer.MAX_VALUE;
  private int scanned;

  /** The next match of {@code row}, or -1. */
  private int match = -1;

  HashJoinStep(
      Layouts layouts,
      Operator.HashJoin join,
      TableSource source,
      Terms terms,
      Cancellation cancellation) {
    super(layouts);
    this.source = source;
    this.cancellation = cancellation;
    Atom atom = join.atom();
    List<Integer> known = atom.columns(layouts::knows);
    table = source.table();
    index = known.isEmpty() ? null : table.index(known);
    probe = new Probe(atom.arguments(known), layouts, terms);
    demand = new Probe(atom.arguments(join.source().keys()), layouts, terms);
    targets = layouts.newColumns(atom.arguments());
    firstOnly = join.firstOnly();
  }

  @Override
  public void feed(Batch rows) {
    input = rows;
    source.demand(rows, demand);
    scanned = table.size();
    if (index != null) {
      index.catchUp(cancellation);
      probe.prefetch(index, rows);
    }
    row = scanned == 0 ? rows.size() : -1;
    match = -1;
  }

  @Override
  public @Nullable Batch next() {
    if (match < 0 && row >= input.size() - 1) {
      return null;
    }
    int room = output.restart();
    reserve(room);
    int size = 0;
    while (size < room && (match >= 0 || findMatch())) {
      for (int column = 0; column < targets.length; column++) {
        if (targets[column] >= 0) {
          output.column(targets[column])[size] = table.get(match, column);
        }
      }
      origins[size++] = row;
      match = firstOnly ? -1 : index != null ? index.next(match) : scan(match + 1);
    }
    return emit(size);
  }

  private boolean findMatch() {
    while (match < 0 && row < input.size() - 1) {
      row++;
      match = index != null ? index.first(probe.read(input, row)) : scan(0);
    }
    return match >= 0;
  }

  private int scan(int next) {
    return next < scanned ? next : -1;
  }
}
