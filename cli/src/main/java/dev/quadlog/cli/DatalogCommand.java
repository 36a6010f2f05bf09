package dev.quadlog.cli;

import dev.quadlog.cli.format.ResultFormat;
import dev.quadlog.cli.format.ResultWriter;
import dev.quadlog.common.Cancellation;
import dev.quadlog.common.QuadlogException;
import dev.quadlog.common.SourceText;
import dev.quadlog.datalog.Evaluation;
import dev.quadlog.datalog.Rows;
import dev.quadlog.datalog.Settings;
import dev.quadlog.datalog.ast.Output;
import dev.quadlog.datalog.ast.Program;
import dev.quadlog.datalog.syntax.ProgramParser;
import dev.quadlog.sparql.Database;
import dev.quadlog.sparql.PreparedQuery;
import java.io.IOException;
import java.nio.file.Path;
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
      description = "The store whose triples the program reads.")
  private @Nullable Path store;

  @Option(
      names = "--out",
      paramLabel = "DIR",
      description = "Write each output to DIR/PREDICATE.csv, without a header.")
  private @Nullable Path directory;

  @Mixin private Limits limits = new Limits();

  @Override
  public void run(Console console, Cancellation cancellation) {
    SourceText text = QueryText.read(file);
    Program program = ProgramParser.parse(text);
    if (program.outputs().isEmpty()) {
      throw new QuadlogException(text.name() + " has no output; add one, such as @output(\"p\").");
    }
    Settings settings = limits.start(cancellation);
    if (store == null) {
      write(new Evaluation(program, null, settings), program, console);
      return;
    }
    try (Database database = Database.open(store)) {
      database.evaluate(program, settings, evaluation -> write(evaluation, program, console));
    }
  }

  private void write(Evaluation evaluation, Program program, Console console) {
    if (directory != null) {
      CsvFiles.write(evaluation, directory);
      return;
    }
    ResultWriter writer =
        ResultFormat.standard(console.outIsTerminal(), PreparedQuery.Form.SELECT)
            .writer(console.out(), program.prefixes());
    try {
      for (Output output : evaluation.outputs()) {
        console.print(evaluation.outputs().size() > 1 ? "# " + output.name() + "\n" : "");
        Rows rows = evaluation.rows(output);
        if (output.columns().isEmpty()) {
          writer.write(rows.next());
        } else {
          writer.write(rows);
        }
      }
    } catch (IOException e) {
      throw Console.cannotWrite(e);
    }
  }
}
