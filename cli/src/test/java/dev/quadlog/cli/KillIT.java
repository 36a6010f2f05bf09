package dev.quadlog.cli;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.quadlog.common.Cancellation;
import dev.quadlog.datalog.Settings;
import dev.quadlog.datalog.ruleset.RuleSet;
import dev.quadlog.sparql.Database;
import dev.quadlog.sparql.Statistics;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.apache.commons.io.file.PathUtils;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Kills commands at seeded random moments. {@code -Dquadlog.kills=N} sets the number of rounds. The
 * store is examined by this process, which keeps it open throughout, as a shell or a server would.
 */
class KillIT {
  private static final int TRIPLES = 30_000;

  private record State(long statements, long derived, List<String> rules) {}

  private record Operation(String name, List<String> arguments, State after) {}

  @TempDir Path directory;
  private Shell shell;
  private Database database;
  private final Map<String, Long> durations = new HashMap<>();

  @Test
  void eachChangeIsWholeOrAbsent() throws Exception {
    shell = Shell.in(directory);
    Files.createDirectory(directory.resolve("stores"));
    Files.writeString(
        directory.resolve("many.nt"),
        IntStream.range(0, TRIPLES)
            .mapToObj(i -> "<e:s%d> <e:p> \"%<d\" .\n".formatted(i))
            .collect(joining()));
    Files.writeString(directory.resolve("copy.dl"), "<e:q>(X, Y) :- <e:p>(X, Y).");
    shell.out("load", "stores/db", "data/rivers.ttl", "many.nt");
    shell.out("backup", "stores/db", "full.backup");
    Map<String, Integer> outcomes = new TreeMap<>();
    try (Database opened = Database.open(directory.resolve("stores/db"))) {
      database = opened;
      Random random = new Random(1);
      for (int round = 0; round < Integer.getInteger("quadlog.kills", 12); round++) {
        Operation operation = operation(round % 6, state(database));
        outcomes.merge(operation.name() + " " + round(operation, random), 1, Integer::sum);
      }
    }
    System.out.println("Outcomes: " + outcomes);
    assertThat(outcomes.keySet()).anyMatch(outcome -> outcome.contains("killed"));
  }

  private static Operation operation(int kind, State now) {
    boolean full = now.statements() > TRIPLES;
    boolean ruled = !now.rules().isEmpty();
    State backup = new State(41 + TRIPLES, 0, List.of());
    return switch (kind) {
      case 0 ->
          new Operation(
              "rules",
              List.of("rules", ruled ? "remove" : "add", "stores/db", "copy.dl"),
              new State(
                  now.statements(),
                  full && !ruled ? TRIPLES : 0,
                  ruled ? List.of() : List.of("copy")));
      case 1 ->
          new Operation(
              "update",
              List.of("update", "stores/db", "DELETE WHERE { ?s <e:p> ?o }"),
              new State(41, 0, now.rules()));
      case 2 ->
          new Operation(
              "load",
              List.of("load", "stores/db", "many.nt"),
              new State(41 + TRIPLES, ruled ? TRIPLES : 0, now.rules()));
      case 3 -> new Operation("compact", List.of("compact", "stores/db"), now);
      case 4 ->
          new Operation(
              "restore --force", List.of("restore", "full.backup", "stores/db", "--force"), backup);
      default -> new Operation("restore", List.of("restore", "full.backup", "stores/new"), now);
    };
  }

  /**
   * The first run of each kind is timed, and not killed. Later ones die in the half where they
   * write.
   */
  private String round(Operation operation, Random random) throws Exception {
    State before = state(database);
    long start = System.nanoTime();
    Shell.Job job = shell.start(operation.arguments().toArray(String[]::new));
    Long usual = durations.get(operation.name());
    if (usual != null
        && !job.process()
            .waitFor((long) (usual * (0.5 + 0.55 * random.nextDouble())), TimeUnit.NANOSECONDS)) {
      job.process().destroyForcibly();
    }
    Shell.Result result = job.await();
    assertThat(result.status()).as(result.err()).isIn(0, 137);
    long took = System.nanoTime() - start;
    durations.put(operation.name(), result.status() == 0 ? took : usual + usual / 20);

    database.check(true, Settings.of(new Cancellation()));
    State after = state(database);
    assertThat(after)
        .as("after %s", operation)
        .isIn(operation.after(), result.status() == 0 ? operation.after() : before);
    Database.open(directory.resolve("stores/db")).close();
    assertThat(directory.resolve("stores/db").toFile().list()).containsOnly("data.mdb", "lock.mdb");
    boolean restored = examineNewStore();
    assertThat(restored || result.status() != 0 || !operation.name().equals("restore")).isTrue();
    return result.status() == 0
        ? "finished"
        : restored || !after.equals(before) ? "killed after its commit" : "killed";
  }

  private boolean examineNewStore() throws IOException {
    Path fresh = directory.resolve("stores/new");
    boolean exists = Files.exists(fresh);
    if (exists) {
      try (Database restored = Database.open(fresh)) {
        assertThat(restored.check(true, Settings.of(new Cancellation())).statements())
            .isEqualTo(41 + TRIPLES);
        assertThat(fresh.toFile().list()).containsOnly("data.mdb", "lock.mdb");
      }
      PathUtils.deleteDirectory(fresh);
    }
    assertThatThrownBy(() -> Database.open(fresh)).hasMessageContaining("there is no store");
    assertThat(directory.resolve("stores").toFile().list()).containsOnly("db");
    return exists;
  }

  private static State state(Database store) {
    Statistics statistics = store.statistics();
    return new State(
        statistics.defaultGraphTriples(),
        statistics.derivedTriples(),
        store.ruleSets().stream().map(RuleSet::name).toList());
  }
}
