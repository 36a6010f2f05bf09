package dev.quadlog.datalog.exec;

import dev.quadlog.common.MemoryBudget;
import dev.quadlog.datalog.plan.Pipeline;
import dev.quadlog.datalog.table.Batch;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.longs.Long2IntOpenHashMap;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;

/**
 * The rows of some scans in memory, with their values numbered densely so that arrays can index
 * them.
 */
final class NumberedRows {
  /** These allow for the arrays that its users lay out. */
  private static final long BYTES_PER_ROW = 40;

  private static final long BYTES_PER_VALUE = 100;
  private static final long BYTES_PER_VALUE_AND_SCAN = 24;

  private static final long MAX_ROWS = Integer.MAX_VALUE / 4;

  private final Long2IntOpenHashMap numbers = new Long2IntOpenHashMap();
  private final LongArrayList ids = new LongArrayList();
  private final List<List<IntArrayList>> scans = new ArrayList<>();
  private final long bytesPerValue;
  private long rows;

  private NumberedRows(int scanCount) {
    bytesPerValue = BYTES_PER_VALUE + BYTES_PER_VALUE_AND_SCAN * scanCount;
  }

  /** Empty if they do not fit the memory. Only reading shows how many values they have. */
  static Optional<NumberedRows> read(
      List<Pipeline> scans, Function<Pipeline, Step> compiler, MemoryBudget budget) {
    NumberedRows all = new NumberedRows(scans.size());

    for (Pipeline scan : scans) {
      List<IntArrayList> columns =
          scan.output().stream().map(unused -> new IntArrayList()).toList();
      all.scans.add(columns);
      Step step = compiler.apply(scan);
      step.feed(Batch.unit());
      for (Batch batch = step.next(); batch != null; batch = step.next()) {

        for (int column = 0; column < columns.size(); column++) {
          all.number(batch.column(column), batch.size(), columns.get(column));
        }
        all.rows += batch.size();
        if (all.rows > MAX_ROWS || !budget.hasRoom(all.bytes())) {
          return Optional.empty();
        }
      }
    }
    return Optional.of(all);
  }

  private void number(long[] values, int size, IntArrayList target) {
    for (int row = 0; row < size; row++) {
      int number = numbers.getOrDefault(values[row], ids.size());
      if (number == ids.size()) {
        numbers.put(values[row], number);
        ids.add(values[row]);
      }
      target.add(number);
    }
  }

  long bytes() {
    return BYTES_PER_ROW * rows + bytesPerValue * values();
  }

  int values() {
    return ids.size();
  }

  long id(int number) {
    return ids.getLong(number);
  }

  IntArrayList column(int scan, int column) {
    return scans.get(scan).get(column);
  }
}
