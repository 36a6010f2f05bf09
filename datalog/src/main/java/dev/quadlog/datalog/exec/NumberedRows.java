package dev.quadlog.datalog.exec;

import dev.quadlog.datalog.plan.Pipeline;
import dev.quadlog.datalog.table.Batch;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.longs.Long2IntOpenHashMap;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;

/**
 * The rows of some scans in memory, with their values numbered densely so that arrays can index
 * them.
 */
final class NumberedRows {
  /** These allow for the arrays that its users lay out. */
  private static final long BYTES_PER_ROW = 40;

  private static final long BYTES_PER_VALUE = 160;
  private static final long BYTES_PER_VALUE_AND_SCAN = 24;

  private static final long MAX_ROWS = Integer.MAX_VALUE / 4;
  private static final int MAX_VALUES = Integer.MAX_VALUE / 32;

  private final Numbering values = new Numbering();
  private final List<Scan> scans;
  private final Executor executor;
  private final long bytesPerValue;
  private final AtomicLong rows = new AtomicLong();
  private volatile boolean tooLarge;

  /**
   * Numbers for ids, in the order of their arrival. Ids are mostly dense, so neighbours share one
   * entry of the hash table, which then stays in the cache.
   */
  private static final class Numbering {
    private static final int NEIGHBOURS = 16;

    final LongArrayList ids = new LongArrayList();
    private final Long2IntOpenHashMap starts = new Long2IntOpenHashMap();

    /** For each id of a run of neighbours, one more than its number, or 0. */
    private final IntArrayList slots = new IntArrayList();

    int number(long id) {
      int start = starts.getOrDefault(id & -NEIGHBOURS, slots.size());
      if (start == slots.size()) {
        starts.put(id & -NEIGHBOURS, start);
        slots.addElements(start, new int[NEIGHBOURS]);
      }
      int slot = start + (int) (id & (NEIGHBOURS - 1));
      if (slots.getInt(slot) == 0) {
        ids.add(id);
        slots.set(slot, ids.size());
      }
      return slots.getInt(slot) - 1;
    }
  }

  /** One thread reads a scan and numbers its values apart from those of the others. */
  private final class Scan {
    final Pipeline plan;
    final List<IntArrayList> columns;
    Numbering own = new Numbering();
    int[] common = {};

    Scan(Pipeline plan) {
      this.plan = plan;
      columns = plan.output().stream().map(unused -> new IntArrayList()).toList();
    }

    void read(Executor lane) {
      Step step = lane.start(plan);
      for (Batch batch = step.next(); batch != null && !tooLarge; batch = step.next()) {
        for (int column = 0; column < columns.size(); column++) {
          number(batch.column(column), batch.size(), columns.get(column));
        }
        checkRoom(rows.addAndGet(batch.size()), own.ids.size());
      }
    }

    private void number(long[] ids, int size, IntArrayList target) {
      for (int row = 0, number = 0; row < size; row++) {
        number = row > 0 && ids[row] == ids[row - 1] ? number : own.number(ids[row]);
        target.add(number);
      }
    }

    void findCommonNumbers() {
      common = own.ids.longStream().mapToInt(values::number).toArray();
      own = new Numbering();
      checkRoom(rows.get(), values());
    }

    void renumber() {
      for (IntArrayList column : columns) {
        int[] numbers = column.elements();
        for (int row = 0; row < column.size(); row++) {
          numbers[row] = common[numbers[row]];
        }
      }
    }
  }

  private NumberedRows(List<Pipeline> plans, Executor executor) {
    this.executor = executor;
    scans = plans.stream().map(Scan::new).toList();
    bytesPerValue = BYTES_PER_VALUE + BYTES_PER_VALUE_AND_SCAN * plans.size();
  }

  /** Empty if they do not fit the memory. Only reading shows how many values they have. */
  static Optional<NumberedRows> read(List<Pipeline> plans, Executor executor) {
    NumberedRows all = new NumberedRows(plans, executor);
    Team team = new Team(executor);
    long expected = (long) plans.stream().mapToDouble(Pipeline::rows).sum();
    executor.workers.forEach(
        plans.size(), expected, (lane, i) -> all.scans.get(i).read(team.lane(lane)));
    all.scans.stream().takeWhile(unused -> !all.tooLarge).forEach(Scan::findCommonNumbers);
    if (all.tooLarge) {
      return Optional.empty();
    }
    executor.workers.forEach(plans.size(), all.rows(), (lane, i) -> all.scans.get(i).renumber());
    return Optional.of(all);
  }

  private void checkRoom(long rowCount, int valueCount) {
    if (rowCount > MAX_ROWS
        || valueCount > MAX_VALUES
        || !executor.budget.hasRoom(bytes(rowCount, valueCount))) {
      tooLarge = true;
    }
  }

  private long bytes(long rowCount, int valueCount) {
    return BYTES_PER_ROW * rowCount + bytesPerValue * valueCount;
  }

  long rows() {
    return rows.get();
  }

  long bytes() {
    return bytes(rows(), values());
  }

  int values() {
    return values.ids.size();
  }

  long id(int number) {
    return values.ids.getLong(number);
  }

  IntArrayList column(int scan, int column) {
    return scans.get(scan).columns.get(column);
  }
}
