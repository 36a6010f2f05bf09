package dev.quadlog.datalog.exec;

import static java.util.Objects.requireNonNull;

import dev.quadlog.common.Cancellation;
import dev.quadlog.common.MemoryBudget;
import dev.quadlog.common.RadixSort;
import dev.quadlog.datalog.ast.Modifiers;
import dev.quadlog.datalog.plan.Operator;
import dev.quadlog.datalog.table.Batch;
import dev.quadlog.datalog.table.OrderKey;
import dev.quadlog.datalog.table.Table;
import dev.quadlog.datalog.table.Terms;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Sorts by ranking the different terms of each key and sorting the ranks, so each term is decoded
 * once. If only the first rows are wanted, the others are dropped along the way. More rows than fit
 * the memory are sorted in runs, and merged.
 */
final class SortStep extends Blocking {
  private static final int MIN_PRUNED_ROWS = 1024;
  private static final int BYTES_PER_ROW = 24;

  private static final int SAMPLE_STRIDE = 64;

  private record Ranked(int number, OrderKey key) {}

  private final List<Modifiers.SortKey> keys;
  private final long first;
  private final int[] columns;
  private final Terms terms;
  private final MemoryBudget budget;
  private final Cancellation cancellation;
  private final SortedRuns runs;
  private Table table;

  /** About what the decoded terms of one key take, for all rows of the table. */
  private long keyBytes;

  /** Null if the table is in order. */
  private int @Nullable [] order;

  /** The first key of the last row that is wanted, of those so far. */
  private @Nullable OrderKey cutoff;

  SortStep(
      Operator.Sort sort, Step child, Terms terms, MemoryBudget budget, Cancellation cancellation) {
    super(child, sort.child().output().size());
    this.terms = terms;
    this.budget = budget;
    this.cancellation = cancellation;
    keys = sort.order();
    first = sort.first();
    columns = IntStream.range(0, sort.child().output().size()).toArray();
    table = new Table(columns.length, budget);
    runs = new SortedRuns(columns.length, keys, terms, budget);
  }

  @Override
  void consume(Batch rows) {
    long[] tuple = new long[columns.length];
    Modifiers.SortKey leading = keys.get(0);
    for (int row = 0; row < rows.size(); row++) {
      rows.copyRow(row, columns, tuple);
      int beyond =
          cutoff == null ? 0 : OrderKey.of(tuple[leading.column()], terms).compareTo(cutoff);
      if (leading.descending() ? beyond >= 0 : beyond <= 0) {
        table.append(tuple);
        if (table.size() % SAMPLE_STRIDE == 0) {
          sample(tuple);
        }
      }
    }
    if (table.size() > MIN_PRUNED_ROWS && table.size() / 2 > first) {
      Table best = new Table(columns.length, budget);
      for (int row = 0, size = sort(); row < size; row++) {
        for (int column : columns) {
          tuple[column] = get(row, column);
        }
        best.append(tuple);
      }
      keyBytes = keyBytes / table.size() * best.size();
      table.release();
      table = best;
      cutoff = OrderKey.of(tuple[leading.column()], terms);
    }
  }

  /** Lets a row stand for the latest ones, and ends the run if it has filled its share. */
  private void sample(long[] tuple) {
    keyBytes += (long) SAMPLE_STRIDE * largestKey(tuple);
    long rowBytes = BYTES_PER_ROW + (long) keys.size() * Long.BYTES;
    if (table.size() * rowBytes + keyBytes > budget.operatorShare()) {
      endRun();
    }
  }

  private long largestKey(long[] tuple) {
    return keys.stream()
        .mapToLong(key -> OrderKey.of(tuple[key.column()], terms).bytes())
        .max()
        .orElse(0);
  }

  private void endRun() {
    int size = sort();
    if (size > 0) {
      runs.add(table, requireNonNull(order), size);
    }
    table.clear();
    keyBytes = 0;
  }

  @Override
  int finish() {
    if (runs.isEmpty()) {
      return sort();
    }
    endRun();
    order = null;
    runs.merge(table, first, cancellation);
    return table.size();
  }

  /** Orders the table, and returns how many of its rows are wanted. */
  private int sort() {
    long scratch = (long) table.size() * (BYTES_PER_ROW + keys.size() * Long.BYTES);
    budget.charge(scratch);
    order =
        new RadixSort().order(keys.stream().map(this::ranks).toArray(long[][]::new), table.size());
    budget.release(scratch);
    return (int) Math.min(first, table.size());
  }

  private long[] ranks(Modifiers.SortKey sortKey) {
    Table ids = new Table(1, budget);
    List<Ranked> different = new ArrayList<>();
    long[] ranks = new long[table.size()];
    long[] id = new long[1];
    long charged = 0;
    for (int row = 0; row < ranks.length; row++) {
      cancellation.check();
      id[0] = table.get(row, sortKey.column());
      ranks[row] = ids.intern(id);
      if (ranks[row] == different.size()) {
        OrderKey key = OrderKey.of(id[0], terms);
        budget.charge(key.bytes());
        charged += key.bytes();
        different.add(new Ranked(different.size(), key));
      }
    }
    different.sort(
        (one, other) -> {
          cancellation.check();
          return sortKey.descending()
              ? other.key().compareTo(one.key())
              : one.key().compareTo(other.key());
        });
    int[] rankOf = new int[different.size()];
    for (int i = 1; i < rankOf.length; i++) {
      Ranked previous = different.get(i - 1);
      boolean tied = previous.key().compareTo(different.get(i).key()) == 0;
      rankOf[different.get(i).number()] = tied ? rankOf[previous.number()] : i;
    }
    Arrays.setAll(ranks, row -> rankOf[(int) ranks[row]]);
    ids.release();
    budget.release(charged);
    return ranks;
  }

  @Override
  long get(int row, int column) {
    return table.get(order == null ? row : order[row], column);
  }
}
