package dev.quadlog.cli;

import dev.quadlog.cli.console.Console;
import dev.quadlog.cli.console.LoadProgress;
import dev.quadlog.common.Cancellation;
import dev.quadlog.storage.load.RdfInput;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Option;

/** The option that loads files before a command does its own work. */
final class Preload {
  @Option(
      names = "--load",
      paramLabel = "FILE",
      description = "Load this file first. May be repeated.")
  private List<Path> files = new ArrayList<>();

  void run(Path store, InputText input, Console console, Cancellation cancellation) {
    if (!files.isEmpty()) {
      LoadProgress.load(
          store,
          InputText.inputs(files, RdfInput.Options.encoded(input.encoding())),
          console,
          cancellation);
      cancellation.endCommit();
    }
  }
}
