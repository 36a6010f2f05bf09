package dev.quadlog.bench;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import dev.quadlog.common.Cancellation;
import dev.quadlog.common.SourceText;
import dev.quadlog.datalog.Settings;
import dev.quadlog.datalog.analysis.Dependencies;
import dev.quadlog.datalog.ast.Atom;
import dev.quadlog.datalog.ast.Constant;
import dev.quadlog.datalog.ast.Output;
import dev.quadlog.datalog.ast.PredicateName;
import dev.quadlog.datalog.ast.Program;
import dev.quadlog.datalog.ast.Rule;
import dev.quadlog.datalog.ast.Variable;
import dev.quadlog.datalog.maintain.RuleCompiler;
import dev.quadlog.datalog.ruleset.RuleState;
import dev.quadlog.datalog.syntax.ProgramParser;
import dev.quadlog.sparql.Database;
import dev.quadlog.storage.Snapshot;
import dev.quadlog.storage.Store;
import dev.quadlog.storage.load.LoadListener;
import dev.quadlog.storage.load.RdfInput;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.io.file.PathUtils;

/** Materialisation beside clingo, and the cost of deleting one triple. */
final class RulesBenchmark {
  private static final int CLINGO_TIMEOUT = 60;
  private static final int RUNS = 3;
  private static final int NODES = 2500;
  private static final int EDGES = 10_000;
  private static final String CLOSURE =
      """
      @prefix : <http://example.org/> .
      reach(X, Y) :- :edge(X, Y).
      reach(X, Z) :- reach(X, Y), :edge(Y, Z).
      """;

  private final Path suites;
  private final Path work;
  private final List<Double> ratios = new ArrayList<>();
  private final List<Double> strictRatios = new ArrayList<>();
  private boolean wrong;

  RulesBenchmark(Path suites, Path work) {
    this.suites = suites;
    this.work = work;
  }

  /** Says whether the two systems agreed. */
  boolean run() throws IOException, InterruptedException {
    Report.print(
        "| | facts | Quadlog (s) | clingo (s) | ratio | clingo, rules alone (s) | ratio"
            + " |%n|---|--:|--:|--:|--:|--:|--:|");
    double materialising = lubm();
    closure();
    deep();
    Report.print("| geometric mean | | | | %.1f | | %.1f |", mean(ratios), mean(strictRatios));
    Path small = lubmStore(1, "lubm-1.nt.gz");
    worker("-Xmx512m", "add", small, "owl2-rl");
    Report.print(
        "%n| deleting one triple | median (ms) | 99th percentile (ms) | materialising / median"
            + " |%n|---|--:|--:|--:|");
    Map<String, Double> one = worker("-Xmx512m", "delete", small);
    Report.print("| LUBM(1) | %.2f | %.2f | |", 1000 * get(one, "median"), 1000 * get(one, "p99"));
    Map<String, Double> ten = worker("-Xmx512m", "delete", work.resolve("lubm10.done"));
    Report.print(
        "| LUBM(10) | %.2f | %.2f | %,.0f |",
        1000 * get(ten, "median"), 1000 * get(ten, "p99"), materialising / get(ten, "median"));
    return !wrong;
  }

  private static double mean(List<Double> ratios) {
    return Math.exp(ratios.stream().mapToDouble(Math::log).average().orElseThrow());
  }

  private Path lubmStore(int size, String file) {
    Path folder = suites.resolve("lubm");
    return load("lubm" + size, folder.resolve(file), folder.resolve("univ-bench.owl"));
  }

  private Path load(String name, Path... files) {
    Database.load(
        work.resolve(name),
        Arrays.stream(files).map(RdfInput::of).toList(),
        LoadListener.SILENT,
        new Cancellation());
    return work.resolve(name);
  }

  /** Clingo gets the rules as Quadlog has specialised them, less those that derive no triple. */
  private double lubm() throws IOException, InterruptedException {
    Path store = lubmStore(10, "lubm-10.nt.xz");
    Map<String, Double> ours = materialise(store, "owl2-rl", "-Xmx512m");
    Clingo clingo = new Clingo();
    Program program;
    try (Store opened = Store.open(work.resolve("lubm10.done"));
        Snapshot snapshot = opened.read()) {
      program =
          new RuleCompiler()
              .of(snapshot, RuleState.of(snapshot), Settings.of(new Cancellation()).resources())
              .specialised();
    }
    Set<PredicateName> needed =
        new Dependencies(program.withOutputs(List.of(new Output(Atom.TRIPLE, List.of()))))
            .bottomUp();
    String rules =
        program
            .rules()
            .filter(rule -> needed.contains(rule.predicate()))
            .map(clingo::rule)
            .collect(joining());
    Path facts = facts(store, clingo);
    compare(
        "LUBM(10), owl2-rl",
        get(ours, "seconds"),
        get(ours, "triples"),
        rules,
        clingo.countTriples(),
        facts);
    return get(ours, "seconds");
  }

  private void closure() throws IOException, InterruptedException {
    Random random = new Random(1);
    String edges =
        Stream.generate(
                () ->
                    "<http://example.org/%d> <http://example.org/edge> <http://example.org/%d> .\n"
                        .formatted(random.nextInt(NODES), random.nextInt(NODES)))
            .limit(EDGES)
            .collect(joining());
    Path store = load("closure", Files.writeString(work.resolve("edges.nt"), edges));
    Path file = Files.writeString(work.resolve("closure.dl"), CLOSURE);
    Map<String, Double> ours = materialise(store, file.toString(), "-Xmx2g");
    Clingo clingo = new Clingo();
    String rules =
        ProgramParser.parse(SourceText.read(file)).rules().map(clingo::rule).collect(joining());
    compare(
        "transitive closure",
        get(ours, "seconds"),
        get(ours, "facts"),
        rules,
        clingo.count(List.of(Atom.of(PredicateName.written("reach"), Variable.columns(2)))),
        facts(store, clingo));
  }

  /** Clingo runs the program as it is, and once more without the queries. */
  private void deep() throws IOException, InterruptedException {
    Path file = suites.resolve("datalog/chasebench/deep-200/program.dl");
    List<Map<String, Double>> runs = new ArrayList<>();
    for (int i = 0; i < RUNS; i++) {
      runs.add(worker("-Xmx2g", "run", file));
    }
    Map<String, Double> ours = median(runs);
    wrong |=
        get(ours, "facts")
            != (double)
                Files.readAllLines(file.resolveSibling("expected.tsv")).stream()
                    .skip(1)
                    .mapToLong(line -> Long.parseLong(line.split("\t", -1)[1]))
                    .sum();
    Program program = ProgramParser.parse(SourceText.read(file));
    Set<PredicateName> queries =
        program.outputs().stream().map(Output::predicate).collect(Collectors.toSet());
    Clingo clingo = new Clingo();
    Path chase =
        Files.writeString(
            work.resolve("deep.lp"),
            program
                .rules()
                .filter(rule -> !queries.contains(rule.predicate()))
                .map(clingo::rule)
                .collect(joining("", "", "#show.\n")));
    Path asked =
        Files.writeString(
            work.resolve("queries.lp"),
            program
                .rules()
                .filter(rule -> queries.contains(rule.predicate()))
                .map(clingo::rule)
                .collect(joining()));
    row(
        "deep-200",
        get(ours, "facts"),
        get(ours, "seconds"),
        Clingo.run(CLINGO_TIMEOUT, chase, asked),
        Clingo.run(CLINGO_TIMEOUT, chase).seconds());
  }

  /** The median of some runs, each on a copy of the store. The last copy is kept. */
  private Map<String, Double> materialise(Path store, String rules, String heap)
      throws IOException, InterruptedException {
    Path copy = store.resolveSibling(store.getFileName() + ".done");
    List<Map<String, Double>> runs = new ArrayList<>();
    for (int i = 0; i < RUNS; i++) {
      Files.createDirectories(copy);
      PathUtils.copyDirectory(store, copy, StandardCopyOption.REPLACE_EXISTING);
      runs.add(worker(heap, "add", copy, rules));
    }
    return median(runs);
  }

  private static Map<String, Double> median(List<Map<String, Double>> runs) {
    return runs.stream()
        .sorted(Comparator.comparing(run -> get(run, "seconds")))
        .toList()
        .get(runs.size() / 2);
  }

  private Path facts(Path store, Clingo clingo) throws IOException {
    Path file = work.resolve(store.getFileName() + ".lp");
    try (Database database = Database.open(store);
        PrintWriter out = new PrintWriter(Files.newBufferedWriter(file))) {
      database.dump(
          q ->
              out.print(
                  clingo.rule(
                      Rule.of(
                          Atom.of(
                              Atom.TRIPLE,
                              new Constant(q.getSubject()),
                              new Constant(q.getPredicate()),
                              new Constant(q.getObject()))))),
          false,
          new Cancellation());
    }
    return file;
  }

  /** Clingo is timed without counting, and once more for the facts alone. */
  private void compare(
      String name, double seconds, double count, String rules, String counting, Path facts)
      throws IOException, InterruptedException {
    Path silent = Files.writeString(work.resolve("silent.lp"), "#show.\n");
    Path program = Files.writeString(work.resolve("rules.lp"), rules);
    double reading = Clingo.run(CLINGO_TIMEOUT, facts, silent).seconds();
    Clingo.Run whole = Clingo.run(CLINGO_TIMEOUT, facts, program, silent);
    long theirs =
        Clingo.run(
                CLINGO_TIMEOUT,
                facts,
                program,
                Files.writeString(work.resolve("count.lp"), counting))
            .facts();
    wrong |= (double) theirs != count;
    row(name, count, seconds, whole, whole.seconds() - reading);
  }

  private void row(String name, double facts, double ours, Clingo.Run theirs, double rulesAlone) {
    ratios.add(theirs.seconds() / ours);
    strictRatios.add(rulesAlone / ours);
    String over = theirs.facts() < 0 ? "over " : "";
    Report.print(
        "| %s | %,.0f | %.1f | %s%.1f | %s%.1f | %.1f | %.1f |",
        name,
        facts,
        ours,
        over,
        theirs.seconds(),
        over,
        theirs.seconds() / ours,
        rulesAlone,
        rulesAlone / ours);
  }

  private static double get(Map<String, Double> results, String name) {
    return requireNonNull(results.get(name));
  }

  private static Map<String, Double> worker(String heap, Object... task)
      throws IOException, InterruptedException {
    return Processes.fork(RulesWorker.class, heap, task).entrySet().stream()
        .collect(Collectors.toMap(Map.Entry::getKey, e -> Double.valueOf(e.getValue())));
  }
}
