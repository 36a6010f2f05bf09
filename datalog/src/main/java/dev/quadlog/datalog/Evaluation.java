package dev.quadlog.datalog;

import dev.quadlog.common.Cancellation;
import dev.quadlog.common.MemoryBudget;
import dev.quadlog.datalog.ast.Output;
import dev.quadlog.datalog.ast.Program;
import dev.quadlog.datalog.exec.Executor;
import dev.quadlog.datalog.exec.Step;
import dev.quadlog.datalog.plan.Pipeline;
import dev.quadlog.datalog.plan.PlanPrinter;
import dev.quadlog.datalog.plan.Planner;
import dev.quadlog.datalog.rewrite.Rewrite;
import dev.quadlog.datalog.rewrite.Rewriter;
import dev.quadlog.datalog.syntax.Printer;
import dev.quadlog.datalog.table.Batch;
import dev.quadlog.datalog.term.StoredFacts;
import dev.quadlog.datalog.term.Terms;
import dev.quadlog.storage.Snapshot;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** One run of a program on one snapshot, for one thread at a time. */
public final class Evaluation {
  private final Program program;
  final Terms terms;
  final MemoryBudget budget;
  private final Planner planner;
  private final Executor executor;

  /** Checks and rewrites the program. Without a snapshot, the stored predicates are empty. */
  public Evaluation(Program source, @Nullable Snapshot snapshot, Settings settings) {
    budget = new MemoryBudget(settings.memoryLimit());
    Cancellation cancellation = settings.cancellation();
    terms = new Terms(snapshot == null ? null : snapshot.dictionary(), budget);
    StoredFacts facts = new StoredFacts(snapshot, terms);
    program = Rewriter.optimise(Rewriter.lower(source), settings.rewrites(), facts, cancellation);
    planner =
        new Planner(program, facts, settings.rewrites().contains(Rewrite.MAGIC_SETS), cancellation);
    executor = new Executor(terms, budget, cancellation);
  }

  public List<Output> outputs() {
    return program.outputs();
  }

  /** Starts on one of the {@link #outputs}. Read it to its end, or not at all, before the next. */
  public Rows rows(Output output) {
    return new Rows(output.columns(), executor.start(planner.plan(output)), terms);
  }

  /** The rewritten program and the plans. To {@code analyze} is to run them and count the rows. */
  public String explain(boolean analyze) {
    StringBuilder text = new StringBuilder("% Rewritten program\n").append(Printer.print(program));
    for (Output output : outputs()) {
      Pipeline plan = planner.plan(output);
      text.append("\n% Plan of ").append(output.name()).append(", with estimated rows\n");
      String summary = analyze ? run(plan) : "";
      text.append(PlanPrinter.print(plan, new Printer(program.prefixes()), executor::rowsOut));
      text.append(summary);
    }
    return text.toString();
  }

  private String run(Pipeline plan) {
    long start = System.nanoTime();
    long rows = 0;
    Step step = executor.start(plan);
    for (Batch batch = step.next(); batch != null; batch = step.next()) {
      rows += batch.size();
    }
    long millis = Duration.ofNanos(System.nanoTime() - start).toMillis();
    return String.format(Locale.ROOT, "%% Rows: %,d in %,d ms\n", rows, millis);
  }
}
