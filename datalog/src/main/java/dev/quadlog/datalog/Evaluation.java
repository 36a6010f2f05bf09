package dev.quadlog.datalog;

import dev.quadlog.common.Cancellation;
import dev.quadlog.common.MemoryBudget;
import dev.quadlog.datalog.ast.Call;
import dev.quadlog.datalog.ast.Check;
import dev.quadlog.datalog.ast.Constant;
import dev.quadlog.datalog.ast.Output;
import dev.quadlog.datalog.ast.PredicateName;
import dev.quadlog.datalog.ast.Program;
import dev.quadlog.datalog.ast.Script;
import dev.quadlog.datalog.exec.Executor;
import dev.quadlog.datalog.exec.Stages;
import dev.quadlog.datalog.exec.Step;
import dev.quadlog.datalog.lower.FoldChase;
import dev.quadlog.datalog.lower.Lowering;
import dev.quadlog.datalog.optimise.Rewrite;
import dev.quadlog.datalog.optimise.Rewriter;
import dev.quadlog.datalog.plan.Pipeline;
import dev.quadlog.datalog.plan.Planner;
import dev.quadlog.datalog.source.InputFiles;
import dev.quadlog.datalog.source.StoredFacts;
import dev.quadlog.datalog.syntax.Printer;
import dev.quadlog.datalog.syntax.Report;
import dev.quadlog.datalog.table.Batch;
import dev.quadlog.datalog.table.Table;
import dev.quadlog.datalog.table.Terms;
import dev.quadlog.storage.Snapshot;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One run of a program on one snapshot, for one thread at a time. */
public final class Evaluation {
  private final Script script;
  private final List<String> inputWarnings = new ArrayList<>();
  private final Program program;
  final Terms terms;
  final MemoryBudget budget;
  private final Map<PredicateName, Table> tables;
  private final Planner planner;
  private final Executor executor;

  public Evaluation(Program source, @Nullable Snapshot snapshot, Settings settings) {
    this(Script.of(source), snapshot, settings);
  }

  /** Checks and rewrites the program. Without a snapshot, the stored predicates are empty. */
  public Evaluation(Script script, @Nullable Snapshot snapshot, Settings settings) {
    this(script, List.of(), finding -> {}, snapshot, settings);
  }

  /**
   * With the {@code arguments} for the program's placeholders, and a listener for what planning
   * finds in the store.
   */
  Evaluation(
      Script script,
      List<Constant> arguments,
      Consumer<Predicate<StoredFacts>> findings,
      @Nullable Snapshot snapshot,
      Settings settings) {
    this.script = script;
    budget = settings.budget();
    Cancellation cancellation = settings.cancellation();
    Program lowered = Lowering.apply(script.programWithChecks(), script.maxDepth());
    terms = new Terms(snapshot == null ? null : snapshot.dictionary(), budget).filling(arguments);
    tables =
        new HashMap<>(
            InputFiles.read(script.inputs(), terms, budget, cancellation, inputWarnings::add));
    StoredFacts facts =
        new StoredFacts(
                snapshot,
                terms,
                settings.inference(),
                atom -> Stream.ofNullable(tables.get(atom.predicate())).toList())
            .telling(findings);
    // No demand passes through an invented value, so a chase is computed whole, and only once.
    boolean chases =
        script
            .program()
            .rules()
            .anyMatch(
                rule ->
                    rule.inventions().stream().anyMatch(e -> ((Call) e.value()).isExistential()));
    Set<Rewrite> rewrites = new HashSet<>(settings.rewrites());
    if (chases) {
      rewrites.retainAll(
          Set.of(
              Rewrite.INLINE,
              Rewrite.PUSH_FILTERS,
              Rewrite.ISOLATE_EXISTENTIALS,
              Rewrite.FOLD_OUTER_JOINS,
              Rewrite.REMOVE_GUARDS));
    }
    program = Rewriter.optimise(lowered, rewrites, facts, cancellation);
    boolean magic = rewrites.contains(Rewrite.MAGIC_SETS);
    Program rest =
        new Stages(facts, terms, budget, cancellation, magic).run(program, chases, tables::put);
    planner = new Planner(rest, facts, magic, cancellation);
    executor = new Executor(facts, terms, budget, cancellation);
  }

  public List<Output> outputs() {
    return program.outputs().subList(0, script.program().outputs().size());
  }

  /** Throws if a constraint is broken, and otherwise returns what the user should be warned of. */
  public List<String> check() {
    List<String> warnings = new ArrayList<>(script.warnings());
    warnings.addAll(inputWarnings);
    for (Check check : script.checks()) {
      Rows rows = rows(named(check.witness().predicate()).orElseThrow());
      List<List<Constant>> facts = new ArrayList<>();
      while (facts.size() <= Report.SHOWN && rows.next()) {
        facts.add(
            IntStream.range(0, rows.columns().size())
                .mapToObj(c -> terms.constant(rows.id(c)))
                .toList());
      }
      if (!facts.isEmpty()) {
        warnings.add(Report.of(check, facts, new Printer(program.prefixes())));
      }
    }
    if (named(FoldChase.CUT).filter(cut -> rows(cut).next()).isPresent()) {
      warnings.add(FoldChase.CUT_WARNING);
    }
    return warnings;
  }

  private Optional<Output> named(PredicateName name) {
    return program.outputs().stream()
        .skip(outputs().size())
        .filter(output -> output.name().equals(name.text()))
        .findFirst();
  }

  /** Starts on one of the {@link #outputs}. Read it to its end, or not at all, before the next. */
  public Rows rows(Output output) {
    return rows(output.columns(), pipeline(output));
  }

  Pipeline pipeline(Output output) {
    return planner.plan(output);
  }

  Rows rows(List<String> columns, Pipeline pipeline) {
    return new Rows(columns, executor.start(pipeline), terms);
  }

  /** Whether its plans read tables that only this run has. */
  boolean hasTables() {
    return !tables.isEmpty();
  }

  /**
   * The rewritten program and the plans. To {@code analyze} is to run them, and count rows and
   * time.
   */
  public String explain(boolean analyze) {
    StringBuilder text = new StringBuilder("% Rewritten program\n").append(rewrittenText());
    for (Output output : outputs()) {
      PlanNode plan = plan(output, analyze);
      text.append("\n% Plan of ").append(output.name()).append(", with estimated rows\n");
      plan.children().forEach(node -> node.appendTo(text, "  "));
      plan.work()
          .ifPresent(
              work ->
                  text.append(
                      String.format(
                          Locale.ROOT, "%% Rows: %,d in %,.0f ms\n", work.rows(), work.millis())));
    }
    return text.toString();
  }

  public String rewrittenText() {
    return Printer.print(program);
  }

  /** The plan of an output, which with {@code analyze} has been run. */
  public PlanNode plan(Output output, boolean analyze) {
    Pipeline plan = planner.plan(output);
    Optional<PlanNode.Work> work = analyze ? Optional.of(run(plan)) : Optional.empty();
    return new PlanNode(
        output.name(),
        OptionalDouble.of(plan.rows()),
        work,
        PlanPrinter.tree(
            plan,
            new Printer(program.prefixes()),
            stage -> executor.work(stage).map(e -> new PlanNode.Work(e.rows(), e.nanos()))));
  }

  private PlanNode.Work run(Pipeline plan) {
    executor.measure();
    long start = System.nanoTime();
    long rows = 0;
    Step step = executor.start(plan);
    for (Batch batch = step.next(); batch != null; batch = step.next()) {
      rows += batch.size();
    }
    return new PlanNode.Work(rows, System.nanoTime() - start);
  }
}
