package dev.quadlog.datalog.exec;

import dev.quadlog.common.Cancellation;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;

/**
 * Counts the walks along a cycle of relations that return to their start. They are followed from
 * both ends at once, the cheaper end first, and walks that meet in a node go on as one.
 */
final class ClosedWalks {
  /** A relation on numbered nodes, as the targets of each. */
  static final class Lists {
    private final int[] starts;
    private final int[] targets;

    Lists(IntArrayList from, IntArrayList to, int nodes) {
      starts = new int[nodes + 1];
      targets = new int[from.size()];
      for (int i = 0; i < targets.length; i++) {
        starts[from.getInt(i)]++;
      }
      for (int node = 1; node <= nodes; node++) {
        starts[node] += starts[node - 1];
      }
      for (int i = targets.length - 1; i >= 0; i--) {
        targets[--starts[from.getInt(i)]] = to.getInt(i);
      }
    }

    int degree(int node) {
      return starts[node + 1] - starts[node];
    }
  }

  /**
   * A step of the cycle in one direction.
   *
   * @param weights how many times each node counts where the step ends
   */
  record Leg(Lists lists, long[] weights) {}

  private record Hub(int position, int node, int degree) {}

  private final List<Leg> forward;
  private final List<Leg> backward;
  private final Front[] fronts = new Front[2];
  private Front spare;

  /** Both lists have the relations in the order of the cycle, from its start. */
  ClosedWalks(List<Leg> forward, List<Leg> backward, int nodes) {
    this.forward = forward;
    this.backward = backward;
    Arrays.setAll(fronts, unused -> new Front(nodes));
    spare = new Front(nodes);
  }

  /**
   * The walks through a node at a position of the cycle, where 0 is its start. It sets the node's
   * weight there to zero, so that no later call counts those walks again.
   */
  long take(int position, int node) {
    int length = forward.size();
    long[] weights = forward.get((position + length - 1) % length).weights();
    long weight = weights[node];
    weights[node] = 0;
    for (Front front : fronts) {
      front.clear();
      front.add(node, 1);
    }
    for (int ahead = 0, behind = 0; weight > 0 && fronts[0].size > 0 && fronts[1].size > 0; ) {
      Leg onwards = forward.get((position + ahead) % length);
      Leg back = backward.get((position + length - 1 - behind) % length);
      int side = fronts[0].cost(onwards) <= fronts[1].cost(back) ? 0 : 1;
      Leg leg = side == 0 ? onwards : back;
      Front front = fronts[side];
      ahead += 1 - side;
      behind += side;
      if (ahead + behind == length) {
        return Counts.times(weight, front.meet(leg.lists(), fronts[1 - side]));
      }
      front.advance(leg, spare);
      fronts[side] = spare;
      spare = front;
    }
    return 0;
  }

  /**
   * {@link #take Takes} the walks through the hubs, the largest first, as Chiba and Nishizeki do. A
   * hub's lists are then read once, and not for each of its neighbours.
   */
  long takeHubs(Cancellation cancellation) {
    List<Hub> hubs = new ArrayList<>();
    for (int position = 0; position < forward.size(); position++) {
      Lists out = forward.get(position).lists();
      Lists in = backward.get((position + forward.size() - 1) % forward.size()).lists();
      double least = Math.cbrt((double) out.targets.length + in.targets.length);
      for (int node = 0; node < out.starts.length - 1; node++) {
        int degree = out.degree(node) + in.degree(node);
        if (degree > least) {
          hubs.add(new Hub(position, node, degree));
        }
      }
    }
    hubs.sort(Comparator.comparingInt(Hub::degree).reversed());
    long walks = 0;
    for (Hub hub : hubs) {
      cancellation.check();
      walks = Counts.plus(walks, take(hub.position(), hub.node()));
    }
    return walks;
  }

  /** Where some walks stand, and how many in each node. */
  private static final class Front {
    final long[] counts;
    final int[] members;
    int size;

    Front(int nodes) {
      counts = new long[nodes];
      members = new int[nodes];
    }

    void clear() {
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

    long cost(Leg leg) {
      long cost = 0;
      for (int i = 0; i < size; i++) {
        cost += leg.lists().degree(members[i]);
      }
      return cost;
    }

    void advance(Leg leg, Front next) {
      int[] starts = leg.lists().starts;
      int[] targets = leg.lists().targets;
      next.clear();
      for (int i = 0; i < size; i++) {
        int node = members[i];
        long count = counts[node];
        for (int edge = starts[node], end = starts[node + 1]; edge < end; edge++) {
          next.add(targets[edge], count);
        }
      }
      next.weigh(leg.weights());
    }

    private void weigh(long[] weights) {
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

    long meet(Lists lists, Front other) {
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
