package dev.quadlog.datalog.exec;

import dev.quadlog.datalog.plan.Operator;
import dev.quadlog.datalog.table.Table;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The groups that did not fit the small tables of the threads, partitioned by their keys. A thread
 * owns a partition while it holds its lock, so each of these groups is kept only once.
 */
final class SharedGroups {
  /** A thread's own table has so many morsels' worth of groups, which stay in its cache. */
  private static final int OWN_MORSELS = 8;

  private final Operator.Group group;
  private final Executor owner;
  private final int threads;
  private final @Nullable Groups[] partitions = new Groups[Groups.PARTITIONS];

  SharedGroups(Operator.Group group, Executor owner) {
    this.group = group;
    this.owner = owner;
    threads = owner.workers.threads();
  }

  /** The table for one thread, which has no bound on its groups if no other can join. */
  Groups own(Executor lane) {
    return threads == 1
        ? new Groups(group, lane, 0, 1, Integer.MAX_VALUE)
        : new Groups(group, lane, 0, 2 * threads, OWN_MORSELS * owner.workers.morselRows());
  }

  /** Folds the rows that a thread has put aside, where they are enough to be worth a lock. */
  void relieve(Groups own) {
    for (int number = 0; threads > 1 && number < partitions.length; number++) {
      if (own.rowsAside(number) > owner.workers.morselRows() / 4) {
        Groups partition = partition(number);
        synchronized (partition) {
          partition.takeRowsAside(own, number);
        }
      }
    }
  }

  private synchronized Groups partition(int number) {
    Groups partition = partitions[number];
    if (partition == null) {
      partition =
          new Groups(
              group, owner.fork(partitions.length), 1, 2 * partitions.length, Integer.MAX_VALUE);
      partitions[number] = partition;
    }
    return partition;
  }

  /**
   * A row for each group, once all threads are done.
   *
   * @param places for each column, its place among the keys followed by the aggregates
   */
  List<Table> finish(List<Groups> lanes, int[] places) {
    if (lanes.size() == 1 && Arrays.stream(partitions).allMatch(Objects::isNull)) {
      return List.of(lanes.get(0).finish(places));
    }
    Table[] results = new Table[partitions.length];
    owner.workers.forEach(
        results.length,
        (lane, number) -> {
          Groups partition = partition(number);
          partition.combine(lanes, number);
          results[number] = partition.finish(places);
        });
    lanes.forEach(Groups::release);
    return List.of(results);
  }
}
