package dev.quadlog.datalog.table;

import static org.assertj.core.api.Assertions.assertThat;

import dev.quadlog.common.Cancellation;
import dev.quadlog.common.MemoryBudget;
import dev.quadlog.common.Parallelism;
import dev.quadlog.common.Scratch;
import dev.quadlog.common.Workers;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Tables that several threads fill, in the heap and on disk, against Java's collections. */
class TableTest {
  private static final int BATCHES = 40;

  @Test
  void setsAndTheirIndexesAgreeWithCollections() {
    for (int seed = 0; seed < Integer.getInteger("quadlog.cases", 24); seed++) {
      Random random = new Random(seed);
      Scratch scratch = new Scratch(1 << 28);
      MemoryBudget budget = new MemoryBudget(seed % 3 == 0 ? 1 << 19 : 1 << 28, scratch);
      Workers workers = new Workers(new Parallelism(3, 64), new Cancellation());
      Table table = new Table(1 + random.nextInt(3), budget);
      // The second filling uses the memory and the disk that the first gave back.
      for (int filling = 0; filling < 2; filling++) {
        List<Batch> batches = batches(table.arity(), random);
        workers.forEach(BATCHES, (lane, i) -> table.addAll(batches.get(i), new HashedRows(), true));
        Set<List<Long>> expected = new HashSet<>();
        batches.forEach(batch -> batch.forEach(tuple -> expected.add(list(tuple))));

        Set<List<Long>> rows = new HashSet<>();
        table.forEach(tuple -> rows.add(list(tuple)));
        assertThat(table.size()).as("seed %d", seed).isEqualTo(expected.size());
        assertThat(rows.equals(expected)).as("the rows of seed %d", seed).isTrue();
        for (Batch probe : List.of(batches.get(0), batches(table.arity(), random).get(0))) {
          probe.forEach(
              tuple -> assertThat(table.contains(tuple)).isEqualTo(expected.contains(list(tuple))));
        }
        checkIndex(table, batches.get(1), expected, workers);
        table.clear();
      }
      table.release();
      assertThat(budget.used()).as("bytes that seed %d left charged", seed).isZero();
      scratch.clear();
    }
  }

  private static void checkIndex(Table table, Batch keys, Set<List<Long>> rows, Workers workers) {
    Map<Long, Set<List<Long>>> expected = new HashMap<>();
    rows.forEach(
        row ->
            expected
                .computeIfAbsent(row.get(0), unused -> new HashSet<>())
                .add(row.subList(1, row.size())));
    HashIndex index = table.index(List.of(0));
    HashedRows found = new HashedRows();
    index.catchUp(workers, found);
    assertThat(index.find(new long[][] {keys.column(0)}, keys.size(), found))
        .isEqualTo(keys.size());
    for (int row = 0; row < Math.min(20, keys.size()); row++) {
      int count = index.matches(found, row);
      long[][] columns = new long[table.arity() - 1][count];
      index.copy(found, row, 0, count, columns, 0);
      List<List<Long>> matches =
          IntStream.range(0, count)
              .mapToObj(i -> Arrays.stream(columns).map(column -> column[i]).toList())
              .toList();
      assertThat(Set.copyOf(matches)).hasSize(count).isEqualTo(expected.get(keys.column(0)[row]));
    }
  }

  /** Dense values suit a bit matrix, sparse ones are packed, and those of another kind are not. */
  private static List<Batch> batches(int arity, Random random) {
    int range = List.of(30, 400, 1 << 18).get(random.nextInt(3));
    int strangers = random.nextInt(3) * 5;
    List<Batch> batches = new ArrayList<>();
    for (int i = 0; i < BATCHES; i++) {
      Batch batch = new Batch(arity).resize(1 + random.nextInt(random.nextBoolean() ? 50 : 2000));
      for (int column = 0; column < arity; column++) {
        for (int row = 0; row < batch.size(); row++) {
          long kind = random.nextInt(100) < strangers ? 5L << 56 : 1L << 56;
          batch.column(column)[row] = kind + i + random.nextInt(range);
        }
      }
      batches.add(batch);
    }
    return batches;
  }

  private static List<Long> list(long[] tuple) {
    return Arrays.stream(tuple).boxed().toList();
  }
}
