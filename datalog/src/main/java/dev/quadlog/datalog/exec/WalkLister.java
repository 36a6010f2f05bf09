package dev.quadlog.datalog.exec;

import dev.quadlog.common.Cancellation;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Lists the walks around a ring that return to their start. From each start it searches both ways
 * until the two searches meet, and notes how each node was reached. Reading those notes backwards
 * from the meeting then has no dead ends.
 */
final class WalkLister {
  /** The current walk's node at each position. */
  final int[] walk;

  private final Ring ring;
  private final Cancellation cancellation;
  private final Iterator<Ring.Place> hubs;
  private int nextNode;

  /** For each position, the nodes that have been a start there. */
  private final BitSet[] taken;

  /** One for each position. */
  private final Level[] levels;

  private final Level meeting;
  private int nextMeeting;

  /** The levels from the meeting back to the start, by one side and then by the other. */
  private final Level[] trail;

  /**
   * Which of its arrivals the current walk takes at each level of the trail; -1 before the first
   * walk.
   */
  private final int[] arrivals;

  WalkLister(Ring ring, Cancellation cancellation) {
    this.ring = ring;
    this.cancellation = cancellation;
    hubs = ring.hubs().iterator();
    walk = new int[ring.length];
    taken = new BitSet[ring.length];
    Arrays.setAll(taken, unused -> new BitSet());
    levels = new Level[ring.length];
    Arrays.setAll(levels, unused -> new Level(ring.nodes));
    meeting = new Level(ring.nodes);
    trail = new Level[ring.length];
    arrivals = new int[ring.length];
    Arrays.fill(arrivals, -1);
  }

  /** Moves to the next walk, and says whether there is one. */
  boolean next() {
    int turned = trail.length - 1;
    while (turned >= 0
        && (arrivals[turned] < 0
            || !take(turned, trail[turned].earlier.getInt(arrivals[turned])))) {
      turned--;
    }
    if (turned < 0) {
      while (nextMeeting == meeting.size) {
        if (!searchNext()) {
          return false;
        }
      }
      walk[meeting.position] = meeting.members[nextMeeting++];
    }
    for (int i = turned + 1; i < trail.length; i++) {
      take(i, trail[i].latest[walk[trail[i].position]]);
    }
    return true;
  }

  private boolean take(int step, int arrival) {
    arrivals[step] = arrival;
    if (arrival >= 0) {
      walk[trail[step].origin] = trail[step].sources.getInt(arrival);
    }
    return arrival >= 0;
  }

  private boolean searchNext() {
    cancellation.check();
    if (hubs.hasNext()) {
      Ring.Place hub = hubs.next();
      search(hub.position(), hub.node());
    } else if (nextNode < ring.nodes) {
      search(0, nextNode++);
    } else {
      return false;
    }
    return true;
  }

  private void search(int position, int node) {
    meeting.restart(position, position);
    nextMeeting = 0;
    if (taken[position].get(node)) {
      return;
    }
    taken[position].set(node);
    Level start = levels[position];
    start.restart(position, position);
    start.add(node, node);
    Level[] fronts = {start, start};
    for (int steps = 1; fronts[0].size > 0 && fronts[1].size > 0; steps++) {
      int side = cost(fronts[0], 1) <= cost(fronts[1], -1) ? 0 : 1;
      int direction = side == 0 ? 1 : -1;
      if (steps == ring.length) {
        advance(fronts[side], direction, meeting, fronts[1 - side]);
        layTrail(fronts[1 - side], start);
        return;
      }
      Level next = levels[ring.next(fronts[side].position, direction)];
      advance(fronts[side], direction, next, null);
      fronts[side] = next;
    }
  }

  private long cost(Level level, int direction) {
    return ring.leaving(level.position, direction).degree(level.members, level.size);
  }

  /** Goes to the nodes that {@code among} has, or without it to those that were no start. */
  private void advance(Level level, int direction, Level next, @Nullable Level among) {
    Ring.Lists lists = ring.leaving(level.position, direction);
    next.restart(ring.next(level.position, direction), level.position);
    BitSet gone = taken[next.position];
    for (int i = 0; i < level.size; i++) {
      int node = level.members[i];
      for (int edge = lists.starts[node], end = lists.starts[node + 1]; edge < end; edge++) {
        int target = lists.targets[edge];
        if (among != null ? among.latest[target] >= 0 : !gone.get(target)) {
          next.add(target, node);
        }
      }
    }
  }

  private void layTrail(Level other, Level start) {
    int size = 0;
    for (Level end : List.of(meeting, other)) {
      for (Level level = end; !level.equals(start); level = levels[level.origin]) {
        trail[size++] = level;
      }
    }
  }

  /** The nodes that a search has reached at a position, each with a chain of its arrivals. */
  private static final class Level {
    final int[] latest;
    final int[] members;
    final IntArrayList earlier = new IntArrayList();
    final IntArrayList sources = new IntArrayList();
    int size;
    int position;

    /** The position of the sources. */
    int origin;

    Level(int nodes) {
      latest = new int[nodes];
      Arrays.fill(latest, -1);
      members = new int[nodes];
    }

    void restart(int at, int from) {
      position = at;
      origin = from;
      while (size > 0) {
        latest[members[--size]] = -1;
      }
      earlier.clear();
      sources.clear();
    }

    void add(int node, int source) {
      if (latest[node] < 0) {
        members[size++] = node;
      }
      earlier.add(latest[node]);
      latest[node] = sources.size();
      sources.add(source);
    }
  }
}
