package dev.quadlog.cli;

import static java.util.Objects.requireNonNull;

import dev.quadlog.cli.console.Console;
import dev.quadlog.cli.shell.Prompt;
import dev.quadlog.cli.shell.ScriptRunner;
import dev.quadlog.common.Cancellation;
import dev.quadlog.sparql.Database;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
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

  @Mixin private Preload preload = new Preload();
  @Mixin private InputText input = new InputText();
  @Mixin ThreadsOption threads = new ThreadsOption();

  @ParentCommand private @Nullable Main main;

  @Override
  public void run(Console console, Cancellation cancellation) {
    preload.run(store, input, console, cancellation);
    try (Database database = Database.open(store)) {
      if (console.isInteractive()) {
        Prompt.run(database, console, input.encoding(), requireNonNull(main).verbose);
      } else {
        ScriptRunner.run(database, System.in, input.encoding(), console);
      }
    }
  }
}
