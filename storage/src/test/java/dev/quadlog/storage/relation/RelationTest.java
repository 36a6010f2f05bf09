package dev.quadlog.storage.relation;

import static org.assertj.core.api.Assertions.assertThat;

import dev.quadlog.storage.Snapshot;
import dev.quadlog.storage.Store;
import dev.quadlog.storage.Transaction;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.IntStream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A relation must behave as a sorted set of tuples, in every order. */
class RelationTest {
  @TempDir Path directory;

  @ParameterizedTest
  @CsvSource({"0,2", "1,3000", "2,70", "3,18", "3,100000", "5,5", "34,2"})
  void agreesWithSortedSet(int arity, int values) {
    Random random = new Random(31L * arity + values);
    TreeSet<long[]> expected = new TreeSet<>(Arrays::compare);
    try (Store store = Store.openOrCreate(directory)) {
      try (Transaction transaction = store.write()) {
        int[] forward = IntStream.range(0, arity).toArray();
        int[] backward = IntStream.range(0, arity).map(i -> arity - 1 - i).toArray();
        transaction.catalog().create("r", 0, forward, backward);
        transaction.commit();
      }
      for (int round = 0; round < 8; round++) {
        try (Transaction transaction = store.write()) {
          change(transaction.catalog().get("r"), expected, random, values, round % 4 == 3);
          transaction.commit();
        }
        try (Snapshot snapshot = store.read()) {
          for (Index index : snapshot.catalog().get("r").indexes()) {
            TreeSet<long[]> permuted = new TreeSet<>(Arrays::compare);
            expected.forEach(tuple -> permuted.add(index.permute(tuple)));
            checkScanAndStatistics(index, permuted);
            checkSeeks(index, permuted, random, values);
          }
        }
      }
    }
  }

  private static void change(
      Relation relation, TreeSet<long[]> expected, Random random, int values, boolean shrink) {
    int size = random.nextInt(2000);
    long[][] columns = new long[relation.arity()][size];
    for (int row = 0; row < size; row++) {
      long[] tuple = tuple(random, relation.arity(), values);
      expected.add(tuple);
      for (int column = 0; column < tuple.length; column++) {
        columns[column][row] = tuple[column];
      }
    }
    relation.insertAll(columns, size);
    for (int i = 0; i < 200; i++) {
      long[] tuple = tuple(random, relation.arity(), values);
      if (random.nextBoolean()) {
        assertThat(relation.insert(tuple)).isEqualTo(expected.add(tuple));
      } else {
        assertThat(relation.delete(tuple)).isEqualTo(expected.remove(tuple));
      }
    }
    for (int left = shrink ? expected.size() / 5 : expected.size(); expected.size() > left; ) {
      assertThat(relation.delete(expected.pollFirst())).isTrue();
    }
  }

  /** Values of several kinds, as a column of objects has them. */
  private static long[] tuple(Random random, int arity, int values) {
    long[] tuple = new long[arity];
    for (int column = 0; column < arity; column++) {
      long value = arity > 30 && column > 2 && column < 31 ? 0 : random.nextInt(values);
      tuple[column] =
          value % 7 == 6
              ? Long.MAX_VALUE / value
              : (value % 3 << 59) + (column == 1 ? 1000 * value : value);
    }
    return tuple;
  }

  private static void checkScanAndStatistics(Index index, TreeSet<long[]> expected) {
    List<long[]> found = new ArrayList<>();
    IndexCursor cursor = index.cursor();
    for (boolean more = cursor.seek(new long[0], 0); more; more = cursor.next()) {
      found.add(current(cursor, index.arity()));
    }
    assertThat(found.toArray()).isEqualTo(expected.toArray());
    assertThat(index.statistics().tuples()).isEqualTo(expected.size());
    for (int length = 1; length <= Math.min(3, index.arity()); length++) {
      Set<String> prefixes = new HashSet<>();
      for (long[] tuple : expected) {
        prefixes.add(Arrays.toString(Arrays.copyOf(tuple, length)));
      }
      assertThat(index.statistics().distinctPrefixes(length)).isEqualTo(prefixes.size());
    }
    if (index.statistics().isProfiled() && !expected.isEmpty()) {
      long leading = expected.last()[0];
      long[] seconds =
          expected.stream().filter(t -> t[0] == leading).mapToLong(t -> t[1]).toArray();
      assertThat(index.statistics().profile(leading))
          .isEqualTo(
              new IndexStatistics.Profile(
                  seconds.length, Arrays.stream(seconds).distinct().count()));
    }
  }

  private static void checkSeeks(Index index, TreeSet<long[]> expected, Random random, int values) {
    IndexCursor cursor = index.cursor();
    for (int i = 0; i < 300; i++) {
      int length = random.nextInt(index.arity() + 1);
      long[] key = Arrays.copyOf(tuple(random, index.arity(), values), length);
      long[] ceiling = expected.ceiling(key);
      assertThat(cursor.seek(key, length) ? current(cursor, index.arity()) : null)
          .isEqualTo(ceiling);
      long[] end = Arrays.copyOf(key, index.arity() + 1);
      Arrays.fill(end, length, end.length, Long.MAX_VALUE);
      if (length <= Index.KEY_COLUMNS) {
        IndexCursor back = index.cursor();
        long[] floor = expected.floor(end);
        assertThat(back.seekLast(key, length) ? current(back, index.arity()) : null)
            .isEqualTo(floor);
        if (floor != null) {
          assertThat(back.previous() ? current(back, index.arity()) : null)
              .isEqualTo(expected.lower(floor));
        }
      }
      assertThat(index.count(key, length)).isEqualTo(expected.subSet(key, end).size());
      if (ceiling != null && cursor.startsWith(key, length)) {
        assertThat(cursor.skip(key, length) ? current(cursor, index.arity()) : null)
            .isEqualTo(expected.ceiling(end));
      }
    }
  }

  private static long[] current(IndexCursor cursor, int arity) {
    return IntStream.range(0, arity).mapToLong(cursor::get).toArray();
  }
}
