package dev.quadlog.bench;

import dev.quadlog.common.Cancellation;
import dev.quadlog.common.SourceText;
import dev.quadlog.datalog.Evaluation;
import dev.quadlog.datalog.Rows;
import dev.quadlog.datalog.Settings;
import dev.quadlog.datalog.ast.Output;
import dev.quadlog.datalog.syntax.ProgramParser;
import dev.quadlog.sparql.Database;
import dev.quadlog.sparql.PreparedUpdate;
import dev.quadlog.sparql.RuleSets;
import dev.quadlog.sparql.Statistics;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.Random;
import org.apache.jena.riot.out.NodeFmtLib;
import org.apache.jena.sys.JenaSystem;

/**
 * Measures Quadlog's rules in a process of its own, and prints a name and a result on each line.
 *
 * <pre>
 * add STORE RULES | delete STORE | run PROGRAM
 * </pre>
 */
final class RulesWorker {
  private static final int DELETIONS = 2000;

  private RulesWorker() {}

  public static void main(String[] arguments) {
    JenaSystem.init();
    Path path = Path.of(arguments[1]);
    if (arguments[0].equals("run")) {
      run(path);
      return;
    }
    try (Database database = Database.open(path)) {
      if (arguments[0].equals("add")) {
        add(database, arguments[2]);
      } else {
        delete(database);
      }
    }
  }

  private static void add(Database database, String rules) {
    long start = System.nanoTime();
    database.addRules(
        RuleSets.BUILT_IN.contains(rules)
            ? RuleSets.builtIn(rules)
            : RuleSets.of("rules", SourceText.read(Path.of(rules)), OptionalInt.empty()),
        settings());
    System.out.println("seconds\t" + secondsSince(start));
    Statistics statistics = database.statistics();
    System.out.println(
        "triples\t" + (statistics.defaultGraphTriples() + statistics.derivedTriples()));
    System.out.println(
        "facts\t" + statistics.predicates().values().stream().mapToLong(n -> n).sum());
  }

  private static void run(Path program) {
    long start = System.nanoTime();
    Evaluation evaluation =
        new Evaluation(
            ProgramParser.read(SourceText.read(program)).script(Map.of()).forCertainAnswers(),
            null,
            settings());
    long facts = 0;
    for (Output output : evaluation.outputs()) {
      for (Rows rows = evaluation.rows(output); rows.next(); ) {
        facts++;
      }
    }
    System.out.println("seconds\t" + secondsSince(start));
    System.out.println("facts\t" + facts);
  }

  /** Deletes random loaded triples, and puts each back. The first half warms the JVM up. */
  private static void delete(Database database) {
    Random random = new Random(1);
    double share = 2.0 * DELETIONS / (double) database.statistics().defaultGraphTriples();
    List<String> triples = new ArrayList<>();
    database.dump(
        quad -> {
          if (random.nextDouble() < share
              && !quad.getSubject().isBlank()
              && !quad.getObject().isBlank()) {
            triples.add(NodeFmtLib.strNT(quad.asTriple()));
          }
        },
        false,
        new Cancellation());
    Collections.shuffle(triples, random);
    long derived = database.statistics().derivedTriples();
    double[] times = new double[triples.size()];
    for (int i = 0; i < times.length; i++) {
      long start = System.nanoTime();
      database.update(
          new PreparedUpdate(SourceText.of("update", "DELETE DATA { " + triples.get(i) + " }")),
          settings());
      times[i] = secondsSince(start);
      database.update(
          new PreparedUpdate(SourceText.of("update", "INSERT DATA { " + triples.get(i) + " }")),
          settings());
    }
    if (database.statistics().derivedTriples() != derived) {
      throw new IllegalStateException("the derived triples are not as before");
    }
    double[] warm = Arrays.stream(times).skip(times.length / 2).sorted().toArray();
    System.out.println("median\t" + warm[warm.length / 2]);
    System.out.println("p99\t" + warm[warm.length * 99 / 100]);
  }

  private static double secondsSince(long start) {
    return (double) (System.nanoTime() - start) / 1e9;
  }

  private static Settings settings() {
    return Settings.of(new Cancellation());
  }
}
