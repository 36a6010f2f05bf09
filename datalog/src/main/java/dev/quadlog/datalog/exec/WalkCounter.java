package dev.quadlog.datalog.exec;

import dev.quadlog.datalog.table.Counts;
import java.util.Arrays;
import java.util.List;

/**
 * Counts the walks around a ring that return to their start. They are followed from both ends at
 * once, the cheaper end first, and walks that meet in a node go on as one.
 */
final class WalkCounter {
  private final Ring ring;
  private final List<long[]> weights;
  private final Front[] fronts = new Front[2];
  private Front spare;

  /** The {@code weights} say for each position how many times each node counts there. */
  WalkCounter(Ring ring, List<long[]> weights) {
    this.ring = ring;
    this.weights = weights.stream().map(long[]::clone).toList();
    Arrays.setAll(fronts, unused -> new Front(ring.nodes));
    spare = new Front(ring.nodes);
  }

  /** The bytes that one takes. */
  static long bytes(Ring ring) {
    return (long) ring.nodes
        * ((long) ring.length * Long.BYTES + 3L * (Long.BYTES + Integer.BYTES));
  }

  /** Leaves out the walks through a place from now on, since they are counted elsewhere. */
  void exclude(Ring.Place place) {
    weights.get(place.position())[place.node()] = 0;
  }

  /** The walks through a place. */
  long through(int position, int node) {
    long weight = weights.get(position)[node];
    for (Front front : fronts) {
      front.restart(position);
      front.add(node, 1);
    }
    for (int steps = 1; weight > 0 && fronts[0].size > 0 && fronts[1].size > 0; steps++) {
      int side = cost(fronts[0], 1) <= cost(fronts[1], -1) ? 0 : 1;
      int direction = side == 0 ? 1 : -1;
      Front front = fronts[side];
      Ring.Lists lists = ring.leaving(front.position, direction);
      if (steps == ring.length) {
        return Counts.times(weight, front.meet(lists, fronts[1 - side]));
      }
      spare.restart(ring.next(front.position, direction));
      front.advance(lists, spare);
      spare.weigh(weights.get(spare.position));
      fronts[side] = spare;
      spare = front;
    }
    return 0;
  }

  private long cost(Front front, int direction) {
    return ring.leaving(front.position, direction).degree(front.members, front.size);
  }

  /** Where some walks stand, and how many in each node. */
  private static final class Front {
    final long[] counts;
    final int[] members;
    int size;
    int position;

    Front(int nodes) {
      counts = new long[nodes];
      members = new int[nodes];
    }

    void restart(int at) {
      position = at;
      while (size > 0) {
        counts[members[--size]] = 0;
      }
    }

    void add(int node, long count) {
      if (counts[node] == 0) {
        members[size++] = node;
      }
      counts[node] = Counts.plus(counts[node], count);
    }

    void advance(Ring.Lists lists, Front next) {
      for (int i = 0; i < size; i++) {
        int node = members[i];
        long count = counts[node];
        for (int edge = lists.starts[node], end = lists.starts[node + 1]; edge < end; edge++) {
          next.add(lists.targets[edge], count);
        }
      }
    }

    void weigh(long[] weights) {
      int kept = 0;
      for (int i = 0; i < size; i++) {
        int node = members[i];
        counts[node] = Counts.times(counts[node], weights[node]);
        if (counts[node] > 0) {
          members[kept++] = node;
        }
      }
      size = kept;
    }

    long meet(Ring.Lists lists, Front other) {
      long walks = 0;
      for (int i = 0; i < size; i++) {
        int node = members[i];
        long ends = 0;
        for (int edge = lists.starts[node], end = lists.starts[node + 1]; edge < end; edge++) {
          ends = Counts.plus(ends, other.counts[lists.targets[edge]]);
        }
        walks = Counts.plus(walks, Counts.times(counts[node], ends));
      }
      return walks;
    }
  }
}
