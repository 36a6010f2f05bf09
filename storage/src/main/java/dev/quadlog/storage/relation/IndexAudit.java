package dev.quadlog.storage.relation;

import dev.quadlog.common.Cancellation;
import dev.quadlog.common.Corruption;
import dev.quadlog.storage.lmdb.KeyValues;
import it.unimi.dsi.fastutil.HashCommon;
import java.util.Arrays;
import java.util.function.LongPredicate;
import org.jspecify.annotations.Nullable;

/** Reads all blocks of an index, and checks their order, their keys and the statistics. */
final class IndexAudit {
  private static final long GOLDEN_RATIO = 0x9E3779B97F4A7C15L;

  private final Index index;
  private final String name;
  private final long[] totals;
  private final long[] profile = new long[2];
  private long @Nullable [] previous;
  private long digest;

  private IndexAudit(Index index, String name) {
    this.index = index;
    this.name = name;
    totals = new long[index.arity() + 1];
  }

  /** Returns a digest that is the same for all orders of the same tuples. */
  static long run(
      Index index, KeyValues map, String name, LongPredicate known, Cancellation cancellation) {
    IndexAudit audit = new IndexAudit(index, name);
    Block block = new Block(index.arity());
    for (byte[] floor = index.key(new long[0], 0); map.covering(floor) && index.owns(map.key()); ) {
      cancellation.check();
      byte[] key = map.key();
      block.open(map);
      audit.require(
          block.rows() == 0
              ? index.isLast(key)
              : Arrays.compareUnsigned(floor, index.key(block.tuple(0), index.arity())) <= 0
                  && Arrays.compareUnsigned(
                          index.key(block.tuple(block.rows() - 1), index.arity()), key)
                      <= 0,
          "a block has tuples outside the range of its key");
      for (int row = 0; row < block.rows(); row++) {
        audit.add(block.tuple(row), known);
      }
      if (index.isLast(key)) {
        break;
      }
      floor = KeyValues.after(key);
    }
    audit.endProfile();
    for (int length = 0; length <= index.arity(); length++) {
      audit.require(
          index.statistics().distinctPrefixes(length) == audit.totals[length],
          "its counts are wrong");
    }
    return audit.digest;
  }

  private void add(long[] tuple, LongPredicate known) {
    require(previous == null || Arrays.compare(previous, tuple) < 0, "its tuples are out of order");
    int shared = previous == null ? 0 : Arrays.mismatch(previous, tuple);
    if (shared == 0) {
      endProfile();
    }
    profile[0]++;
    profile[1] += shared < 2 ? 1 : 0;
    totals[0]++;
    long hash = 0;
    for (int position = 0; position < tuple.length; position++) {
      totals[position + 1] += position >= shared ? 1 : 0;
      require(known.test(tuple[position]), "it has an id without a term");
      hash += mix(tuple[position] + GOLDEN_RATIO * index.column(position));
    }
    digest += mix(hash + 1);
    previous = tuple;
  }

  private static long mix(long value) {
    return HashCommon.murmurHash3(value);
  }

  private void endProfile() {
    if (previous != null && index.statistics().isProfiled()) {
      require(
          index
              .statistics()
              .profile(previous[0])
              .equals(new IndexStatistics.Profile(profile[0], profile[1])),
          "the counts of a property are wrong");
    }
    Arrays.fill(profile, 0);
  }

  private void require(boolean sound, String fault) {
    if (!sound) {
      throw new Corruption("in the relation " + name + ", " + fault);
    }
  }
}
