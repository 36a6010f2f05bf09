package dev.quadlog.datalog;

import dev.quadlog.common.Cancellation;
import dev.quadlog.common.MemoryBudget;
import dev.quadlog.common.Workers;
import dev.quadlog.datalog.analysis.RowOrder;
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
import dev.quadlog.datalog.optimise.Rewriter;
import dev.quadlog.datalog.plan.Pipeline;
import dev.quadlog.datalog.plan.Planner;
import dev.quadlog.datalog.source.FactSources;
import dev.quadlog.datalog.source.InputFiles;
import dev.quadlog.datalog.syntax.Printer;
import dev.quadlog.datalog.syntax.Report;
import dev.quadlog.datalog.table.Batch;
import dev.quadlog.datalog.table.Terms;
import dev.quadlog.storage.Snapshot;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * One run of a program on one snapshot. One thread at a time may call it, and it finds its own
 * helpers.
 */
public final class Evaluation {
  private final Script script;
  private final List<String> inputWarnings = new ArrayList<>();
  private final Program program;
  final Terms terms;
  final MemoryBudget budget;
  private final Execution execution;
  private final Stages stages;
  private @Nullable Planner planner;
  private @Nullable Executor executor;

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
      Consumer<Predicate<FactSources>> findings,
      @Nullable Snapshot snapshot,
      Settings settings) {
    this.script = script;
    Cancellation cancellation = settings.cancellation();
    Program lowered = Lowering.apply(script.programWithChecks(), script.maxDepth());
    execution = new Execution(arguments, RowOrder.matters(lowered), snapshot, settings);
    terms = execution.terms;
    budget = execution.budget;
    execution.tables.putAll(
        InputFiles.read(script.inputs(), terms, budget, cancellation, inputWarnings::add));
    program =
        Rewriter.optimise(
            lowered, settings.rewrites(), execution.facts.telling(findings), cancellation);
    stages = new Stages(program, execution, budget);
  }

  /** Computes what is needed whole, unless the plans are only to be shown and can do without. */
  private Planner planner(boolean running) {
    if (planner == null) {
      stages.computeChase();
      planner = stages.planner(running);
    }
    return planner;
  }

  private Step start(Pipeline plan) {
    executor = executor != null ? executor : execution.executor(planner(true), budget);
    return execution.start(executor, plan);
  }

  /** The program as it is planned. */
  Program program() {
    return program;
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
    return planner(true).plan(output);
  }

  Rows rows(List<String> columns, Pipeline pipeline) {
    return new Rows(columns, start(pipeline), terms);
  }

  Workers workers() {
    return execution.workers;
  }

  /** Whether its plans read tables that only this run has. */
  boolean hasTables() {
    return execution.hasTables();
  }

  /**
   * The rewritten program and the plans. To {@code analyze} is to run them, and count rows and
   * time.
   */
  public String explain(boolean analyze) {
    StringBuilder text = new StringBuilder("% Rewritten program\n").append(rewrittenText());
    List<PlanNode> plans = outputs().stream().map(output -> plan(output, analyze)).toList();
    for (PlanNode stage : stages()) {
      PlanNode.Work work = stage.work().orElseThrow();
      text.append(
          String.format(
              Locale.ROOT,
              "\n%% Computed first: %s, %,d rows in %,.0f ms\n",
              stage.label(),
              work.rows(),
              work.millis()));
      stage.children().forEach(node -> node.appendTo(text, "  "));
    }
    for (PlanNode plan : plans) {
      text.append("\n% Plan of ").append(plan.label()).append(", with estimated rows\n");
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
    if (analyze) {
      execution.measurements.switchOn();
    }
    Pipeline plan = planner(analyze).plan(output);
    Optional<PlanNode.Work> work = analyze ? Optional.of(run(plan)) : Optional.empty();
    return new PlanNode(
        output.name(), OptionalDouble.of(plan.rows()), work, printer().pipeline(plan));
  }

  /** The predicates that were computed whole before the outputs were planned, and their plans. */
  public List<PlanNode> stages() {
    return stages.done().stream().map(stage -> printer().stage(stage)).toList();
  }

  private PlanPrinter printer() {
    return new PlanPrinter(new Printer(program.prefixes()), execution.measurements);
  }

  private PlanNode.Work run(Pipeline plan) {
    long began = System.nanoTime();
    long rows = 0;
    Step step = start(plan);
    for (Batch batch = step.next(); batch != null; batch = step.next()) {
      rows += batch.size();
    }
    return new PlanNode.Work(rows, System.nanoTime() - began);
  }
}
