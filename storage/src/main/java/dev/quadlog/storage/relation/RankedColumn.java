package dev.quadlog.storage.relation;

import it.unimi.dsi.fastutil.longs.Long2IntOpenHashMap;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.Arrays;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A column of ids as their ranks among its different ids, which take far fewer bits. */
final class RankedColumn {
  private static final int GROUPS = Block.MAX_BASES;

  /** The different ids, ascending. */
  final long[] ids;

  final int[] ranks;

  /**
   * The ids of one kind. They are ranked by a bitmap if they lie close together, and otherwise by
   * sorting.
   */
  private static final class Group {
    long least = Long.MAX_VALUE;
    long greatest = -1;
    private long @Nullable [] bits;
    private int[] ranksBefore = {};
    private final Long2IntOpenHashMap sparse = new Long2IntOpenHashMap();

    void prepare(int size) {
      long words = ((greatest - least) >>> 6) + 1;
      bits = greatest >= 0 && words <= size ? new long[(int) words] : null;
    }

    void add(long id) {
      if (bits != null) {
        bits[(int) ((id - least) >>> 6)] |= 1L << (id - least);
      } else {
        sparse.put(id, 0);
      }
    }

    void appendTo(LongArrayList ids) {
      if (bits == null) {
        for (long id : sparse.keySet().longStream().sorted().toArray()) {
          sparse.put(id, ids.size());
          ids.add(id);
        }
        return;
      }
      ranksBefore = new int[bits.length];
      for (int word = 0; word < bits.length; word++) {
        ranksBefore[word] = ids.size();
        for (long rest = bits[word]; rest != 0; rest &= rest - 1) {
          ids.add(least + ((long) word << 6) + Long.numberOfTrailingZeros(rest));
        }
      }
    }

    int rank(long id) {
      if (bits == null) {
        return sparse.get(id);
      }
      int word = (int) ((id - least) >>> 6);
      return ranksBefore[word] + Long.bitCount(bits[word] & ((1L << (id - least)) - 1));
    }
  }

  RankedColumn(long[] column, int size) {
    Group[] groups = Stream.generate(Group::new).limit(GROUPS).toArray(Group[]::new);
    for (int row = 0; row < size; row++) {
      Group group = groups[(int) (column[row] >>> BlockEncoder.GROUP_SHIFT)];
      group.least = Math.min(group.least, column[row]);
      group.greatest = Math.max(group.greatest, column[row]);
    }
    Arrays.stream(groups).forEach(group -> group.prepare(size));
    for (int row = 0; row < size; row++) {
      groups[(int) (column[row] >>> BlockEncoder.GROUP_SHIFT)].add(column[row]);
    }
    LongArrayList different = new LongArrayList();
    Arrays.stream(groups).forEach(group -> group.appendTo(different));
    ids = different.toLongArray();
    ranks = new int[size];
    for (int row = 0; row < size; row++) {
      ranks[row] = groups[(int) (column[row] >>> BlockEncoder.GROUP_SHIFT)].rank(column[row]);
    }
  }

  int bits() {
    return Block.bitsFor(ids.length - 1L);
  }
}
