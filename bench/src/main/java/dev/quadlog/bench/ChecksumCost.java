package dev.quadlog.bench;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;

/**
 * Two servers on one store, of which one skips all checks of its entries, answer each query in
 * turn.
 */
final class ChecksumCost {
  private static final Duration LIMIT = Duration.ofSeconds(60);
  private static final double MILLIS_PER_QUERY = 300;
  private static final int ROUNDS = 2;

  private ChecksumCost() {}

  /** A sentence with the geometric mean of the ratios. Short times count as they are. */
  static String of(Server checked, Collection<String> queries)
      throws IOException, InterruptedException {
    try (checked;
        Server unchecked =
            Server.quadlog(
                requireNonNull(checked.store.getParent()), "-Dquadlog.bench.unchecked=true")) {
      List<Client> clients = List.of(checked.start(), unchecked.start());
      List<Double> ratios = new ArrayList<>();
      for (int round = 0; round < ROUNDS; round++) {
        ratios.clear();
        for (String query : queries) {
          ratios.add(ratio(clients, query));
        }
      }
      return "With checksums / without, geometric mean: "
          + Report.ratio(Sample.geometricMean(ratios));
    }
  }

  private static double ratio(List<Client> clients, String query) throws IOException {
    List<List<Double>> times = List.of(new ArrayList<>(), new ArrayList<>());
    long begin = System.nanoTime();
    do {
      for (int side : new int[] {0, 1, 1, 0}) {
        times.get(side).add(clients.get(side).millis(query, LIMIT));
      }
    } while (Processes.millisSince(begin) < MILLIS_PER_QUERY);
    return Sample.of(times.get(0)).median() / Sample.of(times.get(1)).median();
  }
}
