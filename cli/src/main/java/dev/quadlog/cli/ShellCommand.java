package dev.quadlog.cli;

import static java.util.Objects.requireNonNull;

import dev.quadlog.cli.console.Console;
import dev.quadlog.cli.console.LoadProgress;
import dev.quadlog.cli.shell.Prompt;
import dev.quadlog.cli.shell.ScriptRunner;
import dev.quadlog.common.Cancellation;
import dev.quadlog.sparql.Database;
import dev.quadlog.storage.load.RdfInput;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.ParentCommand;

/** {@code quadlog shell}. */
@Command(
    name = "shell",
    description = {
      "Type SPARQL, rules and questions at one prompt. Enter .help there for more.",
      "A script on standard input stops at its first error."
    },
    footer = "  quadlog shell db")
final class ShellCommand implements Task {
  @Parameters(paramLabel = "STORE", description = "The store's directory.")
  private Path store = Path.of("");

  @Option(
      names = "--load",
      paramLabel = "FILE",
      description = "Load this file first. May be repeated.")
  private List<Path> files = new ArrayList<>();

  @ParentCommand private @Nullable Main main;

  @Override
  public void run(Console console, Cancellation cancellation) {
    if (!files.isEmpty()) {
      LoadProgress.load(store, files.stream().map(RdfInput::of).toList(), console, cancellation);
      cancellation.endCommit();
    }
    try (Database database = Database.open(store)) {
      if (console.isInteractive()) {
        Prompt.run(database, console, requireNonNull(main).verbose);
      } else {
        ScriptRunner.run(database, System.in, console);
      }
    }
  }
}
