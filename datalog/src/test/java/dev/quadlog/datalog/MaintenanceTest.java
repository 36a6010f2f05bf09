package dev.quadlog.datalog;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.quadlog.common.Cancellation;
import dev.quadlog.common.Parallelism;
import dev.quadlog.common.QuadlogException;
import dev.quadlog.common.Scratch;
import dev.quadlog.common.SourceText;
import dev.quadlog.datalog.ast.Atom;
import dev.quadlog.datalog.ast.Constant;
import dev.quadlog.datalog.ast.Output;
import dev.quadlog.datalog.ast.PredicateName;
import dev.quadlog.datalog.ast.Program;
import dev.quadlog.datalog.ast.Rule;
import dev.quadlog.datalog.ast.Variable;
import dev.quadlog.datalog.maintain.Maintenance;
import dev.quadlog.datalog.optimise.Rewrite;
import dev.quadlog.datalog.proof.Proof;
import dev.quadlog.datalog.ruleset.RuleSet;
import dev.quadlog.datalog.ruleset.RuleState;
import dev.quadlog.datalog.syntax.FactParser;
import dev.quadlog.datalog.syntax.Includes;
import dev.quadlog.datalog.syntax.Printer;
import dev.quadlog.storage.Snapshot;
import dev.quadlog.storage.Store;
import dev.quadlog.storage.Transaction;
import dev.quadlog.storage.relation.Relation;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Deque;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * After each random change, the maintained facts must be those that are computed from the start.
 */
class MaintenanceTest {
  private static final int STEPS = 25;
  private static final String REFUSALS = "not stratified|not warded|invented|not final";
  private static final String PREFIXES =
      Programs.PREFIX + "@prefix rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> .\n";

  @TempDir Path directory;
  private Set<Atom> data;
  private Map<String, String> sets;
  private StoredRules rules;
  private int applied;

  private int derived;
  private int proved;

  @Test
  void maintainedEqualsRecomputed() {
    int first = Integer.getInteger("quadlog.seed", 0);
    int cases = Integer.getInteger("quadlog.cases", 35);
    for (int seed = first; seed < first + cases; seed++) {

      data = new LinkedHashSet<>();
      sets = new TreeMap<>();
      Random random = new Random(seed);
      rules = new StoredRules();
      for (int step = 0; step < STEPS; step++) {
        String change = step(directory.resolve("store" + seed), random, step);
        compare(
            directory.resolve("store" + seed),
            "seed %d, step %d: %s%n%s%n%s".formatted(seed, step, change, sets, print(data)),
            random);
        rules = random.nextInt(4) == 0 ? new StoredRules() : rules;
      }
    }
    assertThat(applied).as("changes that were not refused").isGreaterThan(cases * STEPS * 3 / 4);
    assertThat(derived).as("states with derived triples").isGreaterThan(cases * STEPS / 3);
    assertThat(proved).as("proofs").isGreaterThan(cases * STEPS / 3);
  }

  /** Makes one transaction. The twin's state follows only if that is not refused. */
  private String step(Path path, Random random, int step) {
    RuleGenerator generator = new RuleGenerator(random);
    Set<Atom> newData = new LinkedHashSet<>(data);
    Map<String, String> newSets = new TreeMap<>(sets);
    StringBuilder log = new StringBuilder();
    try (Store store = Store.openOrCreate(path);
        Transaction transaction = store.write()) {
      // A small budget makes a pass write halfway, and forget what has changed.
      Settings settings =
          random.nextInt(8) == 0
              ? new Settings(
                  new Cancellation(),
                  100_000,
                  new Scratch(0),
                  Rewrite.all(),
                  true,
                  new Parallelism(3, 1))
              : settings();
      Maintenance maintenance = rules.maintain(transaction, settings);
      for (int operations = 1 + random.nextInt(2); operations > 0; operations--) {
        String name = "set" + random.nextInt(4);
        if (step > 0 && (step < 3 || random.nextInt(5) == 0)) {
          log.append(" rules ").append(name);
          if (newSets.containsKey(name) && random.nextBoolean()) {
            newSets.remove(name);
            maintenance.remove(name);
          } else {
            newSets.put(name, generator.ruleSet());
            maintenance.add(ruleSet(name, newSets.get(name)));
          }
          continue;
        }
        List<Atom> deleted =
            newData.stream()
                .filter(unused -> random.nextInt(random.nextInt(6) == 0 ? 2 : 16) == 0)
                .toList();
        List<Atom> inserted =
            Stream.generate(generator::statement)
                .limit(step == 0 ? 10 : random.nextInt(4))
                .map(MaintenanceTest::parse)
                .toList();
        log.append(" delete ").append(print(deleted)).append(" insert ").append(print(inserted));
        deleted.forEach(newData::remove);
        newData.addAll(inserted);
        deleted.forEach(fact -> Programs.change(transaction, fact, Relation::delete));
        inserted.forEach(fact -> Programs.change(transaction, fact, Relation::insert));
        maintenance.catchUp();
      }
      maintenance.finish();
      transaction.commit();
      data = newData;
      sets = newSets;
      applied++;
    } catch (QuadlogException e) {
      assertThat(e)
          .as("%s%n%s", newSets, print(newData))
          .hasMessageFindingMatch(REFUSALS + "|constraint is broken|its 0 MiB of memory");
      log.append(" (refused)");
    }
    return log.toString();
  }

  private void compare(Path path, String story, Random random) {
    try (Store store = Store.open(path);
        Snapshot maintained = store.read();
        Store scratch = Store.openOrCreate(directory.resolve("scratch"));
        Transaction recomputed = scratch.write()) {
      data.forEach(fact -> Programs.change(recomputed, fact, Relation::insert));
      Maintenance maintenance = new StoredRules().maintain(recomputed, settings());
      // As one set, the rules pass through no state that could be refused.
      String all = String.join("\n", sets.values());
      maintenance.add(ruleSet("all", all));
      maintenance.finish();
      Map<PredicateName, Integer> predicates = new TreeMap<>(RuleState.of(recomputed).predicates());
      assertThat(RuleState.of(maintained).predicates()).as(story).isEqualTo(predicates);
      predicates.put(Atom.TRIPLE, 3);
      assertThat(maintained.inferred().size()).as(story).isEqualTo(recomputed.inferred().size());
      derived += maintained.inferred().size() > 0 ? 1 : 0;
      predicates.forEach(
          (name, arity) -> {
            List<String> facts = stored(name, arity, maintained);
            assertThat(facts)
                .as("%s after %s", name, story)
                .isEqualTo(stored(name, arity, recomputed));
            once(all, name, maintained)
                .ifPresent(
                    rows ->
                        assertThat(certain(facts))
                            .as("%s, run once after %s", name, story)
                            .isEqualTo(certain(rows)));
            List<String> plain = certain(facts).stream().filter(row -> !row.contains("-")).toList();
            if (!plain.isEmpty()) {
              prove(name, plain.get(random.nextInt(plain.size())), maintained, story);
            }
          });
    }
  }

  private void prove(PredicateName predicate, String row, Snapshot snapshot, String story) {
    SourceText fact = SourceText.of("fact", predicate + "(" + row.replace(" ", ", ") + ")");
    Deque<Proof> open =
        new ArrayDeque<>(List.of(rules.why(fact, Map.of("", "http://e/"), snapshot, settings())));
    for (Proof proof = open.poll(); proof != null; proof = open.poll()) {
      if (proof.reason().equals("loaded")) {
        assertThat(data).as(story).contains(parse(proof.fact()));
      }
      open.addAll(proof.premises());
    }
    proved++;
  }

  private static List<String> stored(PredicateName predicate, int arity, Snapshot snapshot) {
    Atom head = Atom.of(PredicateName.written("all"), Variable.columns(arity));
    Rule copy = Rule.of(head, head.named(predicate.stored()));
    Program program =
        new Program(
            Program.define(List.of(copy)),
            List.of(new Output(head.predicate(), Output.numbered(arity))),
            Map.of());
    return Programs.run(program, snapshot, settings()).stream().sorted().toList();
  }

  /** The rules as a program on the loaded data, unless they need specialising to be accepted. */
  private static Optional<List<String>> once(
      String text, PredicateName predicate, Snapshot snapshot) {
    try {
      Program program = Programs.parse(PREFIXES + text + "@output(\"" + predicate + "\").");
      return Optional.of(Programs.run(program, snapshot, settings().withInference(false)));
    } catch (QuadlogException e) {
      assertThat(e).hasMessageFindingMatch(REFUSALS);
      return Optional.empty();
    }
  }

  private static List<String> certain(List<String> rows) {
    return rows.stream()
        .filter(row -> !row.contains("_"))
        .map(row -> row.replace("<" + Constant.TYPE.node() + ">", "rdf:type"))
        .sorted()
        .toList();
  }

  private static RuleSet ruleSet(String name, String text) {
    return RuleSet.of(
        name, false, SourceText.of(name, PREFIXES + text), Includes.FILES, OptionalInt.empty());
  }

  private static Atom parse(String fact) {
    return FactParser.parse(SourceText.of("fact", fact), Map.of("", "http://e/"));
  }

  private static String print(Collection<Atom> facts) {
    return facts.stream()
        .map(new Printer(Map.of("", "http://e/"))::fact)
        .collect(joining(". ", "", "."));
  }

  private static Settings settings() {
    Cancellation cancellation = new Cancellation();
    cancellation.cancelAfter(Duration.ofSeconds(30));
    return Settings.of(cancellation).withParallelism(new Parallelism(3, 1));
  }
}
