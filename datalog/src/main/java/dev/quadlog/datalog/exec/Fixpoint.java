package dev.quadlog.datalog.exec;

import dev.quadlog.common.Workers;
import dev.quadlog.datalog.table.Table;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.function.BooleanSupplier;

/**
 * The semi-naive loop of queries, materialisation and maintenance. Each table has <em>stable</em>
 * rows, which its readers have been given, and rows that wait. A round reveals the waiting rows of
 * one table to joins and gives them to its readers, which may add rows to any table. Joins see no
 * waiting row, so a combination of rows is found in the round that reveals the last of them.
 */
public final class Fixpoint {
  /** Two rows of one round meet twice in a self-join, so a round is kept to so many morsels. */
  private static final int MORSELS_PER_ROUND = 64;

  /** What is done with the new rows of a table. */
  @FunctionalInterface
  public interface Reader {
    void read(Table table, int from, int to);
  }

  private static final class Input {
    final Table table;
    final List<Reader> readers = new ArrayList<>();
    int stable;

    Input(Table table) {
      this.table = table;
    }
  }

  private final IdentityHashMap<Table, Input> byTable = new IdentityHashMap<>();
  private final List<Input> inputs = new ArrayList<>();
  private final Workers workers;

  public Fixpoint(Workers workers) {
    this.workers = workers;
  }

  /** Gives a reader all rows that a table has or gets. This may be called during a round. */
  public void subscribe(Table table, Reader reader) {
    Input input = byTable.get(table);
    if (input == null) {
      input = new Input(table);
      table.hideFrom(0);
      byTable.put(table, input);
      inputs.add(input);
    }
    input.readers.add(reader);
  }

  /** Runs rounds until no row waits. More rows may be added afterwards, and this called again. */
  public void saturate() {
    saturateWhile(() -> true);
  }

  /** Likewise, but stops and returns false if a condition fails before a round. */
  public boolean saturateWhile(BooleanSupplier worthwhile) {
    int roundRows = MORSELS_PER_ROUND * workers.morselRows();
    for (int idle = 0, next = 0; idle < inputs.size(); next = (next + 1) % inputs.size()) {
      Input input = inputs.get(next);
      int from = input.stable;
      int to = Math.min(input.table.size(), from + roundRows);
      if (from == to) {
        idle++;
        continue;
      }
      if (!worthwhile.getAsBoolean()) {
        return false;
      }
      workers.cancellation().check();
      idle = 0;
      input.stable = to;
      input.table.hideFrom(to);
      for (int i = 0; i < input.readers.size(); i++) {
        input.readers.get(i).read(input.table, from, to);
      }
    }
    return true;
  }

  /** Ends the loop for good, after which threads may read the tables without locks. */
  public void close() {
    inputs.forEach(input -> input.table.showAll());
  }
}
