package dev.quadlog.cli;

import dev.quadlog.cli.console.Console;
import dev.quadlog.cli.format.ResultFormat;
import dev.quadlog.common.Cancellation;
import dev.quadlog.common.QuadlogException;
import dev.quadlog.common.SourceText;
import dev.quadlog.datalog.Evaluation;
import dev.quadlog.datalog.Rows;
import dev.quadlog.datalog.Settings;
import dev.quadlog.datalog.ast.FileBinding;
import dev.quadlog.datalog.ast.Output;
import dev.quadlog.datalog.ast.Script;
import dev.quadlog.datalog.syntax.Clauses;
import dev.quadlog.datalog.syntax.ProgramParser;
import dev.quadlog.sparql.Database;
import dev.quadlog.sparql.PreparedQuery;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code quadlog datalog}. */
@Command(
    name = "datalog",
    description = "Run a Datalog program once, and print the rows of each @output.",
    footer = "  quadlog datalog data/basins.dl --store db")
final class DatalogCommand implements Task {
  @Parameters(paramLabel = "PROGRAM", description = "The program's file; - is standard input.")
  private Path file = Path.of("");

  @Option(
      names = "--store",
      paramLabel = "STORE",
      description = "The store whose triples and derived facts the program reads.")
  private @Nullable Path store;

  @Option(
      names = "--out",
      paramLabel = "DIR",
      description =
          "Write the certain answers of each output to DIR/PREDICATE.csv, without a header.")
  private @Nullable Path directory;

  @Option(
      names = "--explain",
      description =
          "Run the program, and print each rule's plans with their rounds, rows and time in the"
              + " place of the outputs.")
  private boolean explain;

  @Mixin private InputText input = new InputText();
  @Mixin private ChaseBound bound = new ChaseBound();
  @Mixin private InferenceOption inference = new InferenceOption();
  @Mixin private Limits limits = new Limits();

  @Override
  public void run(Console console, Cancellation cancellation) {
    SourceText text = input.read(file);
    Clauses clauses = ProgramParser.read(text);
    Settings settings = limits.start(console, cancellation);
    if (store == null) {
      Script script = check(clauses.script(Map.of()), text);
      write(new Evaluation(script, null, settings), script, console);
      return;
    }
    try (Database database = Database.open(store)) {
      Script script =
          check(clauses.script(inference.isOn() ? database.predicates() : Map.of()), text);
      database.evaluate(
          script, inference.apply(settings, database, console), run -> write(run, script, console));
    }
  }

  private Script check(Script script, SourceText text) {
    if (script.program().outputs().isEmpty() && script.checks().isEmpty()) {
      throw new QuadlogException(text.name() + " has no output; add one, such as @output(\"p\").");
    }
    return (directory == null ? script : script.forCertainAnswers()).withMaxDepth(bound.maxDepth());
  }

  private void write(Evaluation evaluation, Script script, Console console) {
    if (explain) {
      String plans = evaluation.explain(true);
      evaluation.check().forEach(console::warn);
      console.print(plans);
      return;
    }
    evaluation.check().forEach(console::warn);
    try (OutputFiles files = new OutputFiles()) {
      for (Output output : evaluation.outputs()) {
        List<FileBinding> bindings =
            script.exports().stream()
                .filter(b -> b.predicate().text().equals(output.name()))
                .toList();
        if (directory != null) {
          files.addCertain(evaluation.rows(output), directory.resolve(output.name() + ".csv"));
        } else if (bindings.isEmpty()) {
          console.print(evaluation.outputs().size() > 1 ? "# " + output.name() + "\n" : "");
          print(evaluation.rows(output), script.program().prefixes(), console);
        } else {
          bindings.forEach(binding -> files.add(evaluation.rows(output), binding));
        }
      }
      files.commit();
    }
  }

  private static void print(Rows rows, Map<String, String> prefixes, Console console) {
    ResultFormat.standard(console.outIsTerminal(), PreparedQuery.Form.SELECT)
        .write(
            rows.columns().isEmpty() ? PreparedQuery.Form.ASK : PreparedQuery.Form.SELECT,
            rows,
            console.sink(),
            prefixes,
            Integer.MAX_VALUE);
  }
}
