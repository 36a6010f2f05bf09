package dev.quadlog.datalog.exec;

import dev.quadlog.common.Workers;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/**
 * The relations of a cycle, on numbered nodes. The one at a position leads to the next position,
 * and the last back to the first. A direction is 1 or -1.
 */
final class Ring {
  /** A relation, as the targets of each node. */
  static final class Lists {
    final int[] starts;
    final int[] targets;

    private Lists(IntArrayList from, IntArrayList to, int nodes) {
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

    /** Of the first {@code size} nodes together. */
    long degree(int[] nodes, int size) {
      long sum = 0;
      for (int i = 0; i < size; i++) {
        sum += degree(nodes[i]);
      }
      return sum;
    }
  }

  /** A node at a position. */
  record Place(int position, int node) {}

  final int length;
  final int nodes;
  private final Lists[] forward;
  private final Lists[] backward;

  /** Of {@code length} scans of pairs, from the {@code first} on. */
  Ring(NumberedRows rows, int first, int length, Workers workers) {
    this.length = length;
    nodes = rows.values();
    forward = new Lists[length];
    backward = new Lists[length];
    workers.forEach(
        2 * length,
        rows.rows(),
        (lane, task) -> {
          int position = task / 2;
          IntArrayList from = rows.column(first + position, 0);
          IntArrayList to = rows.column(first + position, 1);
          if (task % 2 == 0) {
            forward[position] = new Lists(from, to, nodes);
          } else {
            backward[next(position, 1)] = new Lists(to, from, nodes);
          }
        });
  }

  int next(int position, int direction) {
    int next = position + direction;
    return next < 0 ? length - 1 : next == length ? 0 : next;
  }

  Lists leaving(int position, int direction) {
    return (direction > 0 ? forward : backward)[position];
  }

  /**
   * The places with many neighbours, the largest first. If the walks through each are dealt with
   * and it is then left out, as Chiba and Nishizeki do, its lists are read once and not for each
   * neighbour.
   */
  List<Place> hubs() {
    List<Place> hubs = new ArrayList<>();
    for (int position = 0; position < length; position++) {
      double least =
          Math.cbrt((double) forward[position].targets.length + backward[position].targets.length);
      for (int node = 0; node < nodes; node++) {
        if (degree(position, node) > least) {
          hubs.add(new Place(position, node));
        }
      }
    }
    hubs.sort(Comparator.comparingInt(hub -> -degree(hub.position(), hub.node())));
    return hubs;
  }

  private int degree(int position, int node) {
    return forward[position].degree(node) + backward[position].degree(node);
  }
}
