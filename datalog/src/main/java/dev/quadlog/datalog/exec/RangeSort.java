package dev.quadlog.datalog.exec;

import dev.quadlog.datalog.ast.Modifiers;
import dev.quadlog.datalog.table.Batch;
import dev.quadlog.datalog.table.OrderKey;
import dev.quadlog.datalog.table.Table;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Stream;

/**
 * Sorts any number of rows. Splitters from a sample cut them into ranges, which threads then sort
 * side by side, each range in the heap. The ranges wait in tables, which may lie on disk, and need
 * no merge.
 */
final class RangeSort {
  /** A range of so many morsels stays in the processor's cache. */
  private static final int MORSELS_PER_RANGE = 8;

  private static final int MAX_SPLITTERS = 255;
  private static final int SAMPLED_PER_RANGE = 8;
  private static final int SAMPLED_FOR_SIZE = 64;

  private record Stretch(Table table, int from, int to) {}

  private final List<Modifiers.SortKey> keys;
  private final Executor executor;

  RangeSort(List<Modifiers.SortKey> keys, Executor executor) {
    this.keys = keys;
    this.executor = executor;
  }

  /**
   * The {@code first} rows of some tables, which are released, in tables that follow each other.
   */
  List<Table> sort(List<Table> tables, long first) {
    long size = tables.stream().mapToLong(Table::size).sum();
    long fitting = size <= SAMPLED_PER_RANGE ? size : rowsPerRange(tables, size);
    if (size <= fitting) {
      return List.of(new RankSort(keys, executor).sort(tables, first));
    }
    // A range is planned at half of what fits, since a sample cuts unevenly.
    int splitters =
        (int) Math.min(MAX_SPLITTERS, Math.min(2 * size / fitting, fitting / SAMPLED_PER_RANGE));
    Table sample = sample(tables, size, (splitters + 1) * SAMPLED_PER_RANGE - 1);
    Table sorted = new RankSort(keys, executor).sort(List.of(sample), Long.MAX_VALUE);
    Splitters bounds = new Splitters(sorted, SAMPLED_PER_RANGE, keys, executor.terms);
    sorted.release();
    Team team = new Team(executor);
    return sortRanges(distribute(tables, bounds, team), first, team);
  }

  private long rowsPerRange(List<Table> tables, long size) {
    Table sample = sample(tables, size, (int) Math.min(size / SAMPLED_PER_RANGE, SAMPLED_FOR_SIZE));
    long keyBytes = 0;
    for (Modifiers.SortKey key : keys) {
      long bytes = 0;
      for (int row = 0; row < sample.size(); row++) {
        bytes += OrderKey.of(sample.get(row, key.column()), executor.terms).bytes();
      }
      keyBytes = Math.max(keyBytes, bytes / sample.size());
    }
    long rowBytes = keyBytes + RankSort.bytesPerRow(keys.size(), sample.arity());
    sample.release();
    long fitting = executor.budget.operatorShare() / executor.workers.threads() / rowBytes;
    return Math.max(
        SAMPLED_PER_RANGE,
        Math.min(fitting, 2L * MORSELS_PER_RANGE * executor.workers.morselRows()));
  }

  /** So many rows, one from a random place in each of as many equal stretches. */
  private Table sample(List<Table> tables, long size, int count) {
    Table sample = new Table(tables.get(0).arity(), executor.budget);
    long[] tuple = new long[sample.arity()];
    SplittableRandom random = new SplittableRandom(size);
    Iterator<Table> rest = tables.iterator();
    Table table = rest.next();
    long before = 0;
    for (int i = 0; i < count; i++) {
      long row = (i * size + random.nextLong(size)) / count;
      while (row >= before + table.size()) {
        before += table.size();
        table = rest.next();
      }
      sample.append(table.read((int) (row - before), tuple));
    }
    return sample;
  }

  private List<Table> distribute(List<Table> tables, Splitters splitters, Team team) {
    int width = tables.get(0).arity();
    List<Table> ranges =
        Stream.generate(() -> new Table(width, executor.budget)).limit(splitters.ranges()).toList();
    int rows = 2 * executor.workers.morselRows();
    List<Stretch> stretches = new ArrayList<>();
    for (Table table : tables) {
      for (int from = 0; from < table.size(); from += rows) {
        stretches.add(new Stretch(table, from, Math.min(table.size(), from + rows)));
      }
    }
    executor.workers.forEach(
        stretches.size(),
        (lane, number) -> {
          Stretch stretch = stretches.get(number);
          Batch batch = stretch.table().read(stretch.from(), stretch.to(), new Batch(width));
          IntArrayList[] members = splitters.divide(batch, team.lane(lane).terms);
          for (int range = 0; range < members.length; range++) {
            if (!members[range].isEmpty()) {
              ranges.get(range).appendAll(batch, members[range].elements(), members[range].size());
            }
          }
        });
    tables.forEach(Table::release);
    return ranges;
  }

  private List<Table> sortRanges(List<Table> ranges, long first, Team team) {
    long[] wanted = new long[ranges.size()];
    long before = 0;
    for (int range = 0; range < wanted.length; range++) {
      wanted[range] = Math.max(0, first - before);
      before += ranges.get(range).size();
    }
    List<List<Table>> sorted = new ArrayList<>(Collections.nCopies(wanted.length, List.of()));
    executor.workers.forEach(
        wanted.length,
        (lane, range) -> {
          Table rows = ranges.get(range);
          if (wanted[range] == 0 || rows.size() == 0) {
            rows.release();
          } else if (Splitters.holdsEqualRows(range)) {
            rows.truncate((int) Math.min(rows.size(), wanted[range]));
            sorted.set(range, List.of(rows));
          } else {
            sorted.set(
                range, new RangeSort(keys, team.lane(lane)).sort(List.of(rows), wanted[range]));
          }
        });
    return sorted.stream().flatMap(List::stream).toList();
  }
}
