package dev.quadlog.cli;

import dev.quadlog.api.Quadlog;
import dev.quadlog.cli.console.Console;
import dev.quadlog.common.Cancellation;
import dev.quadlog.common.QuadlogException;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.nio.file.Path;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/** {@code quadlog backup}. */
@Command(
    name = "backup",
    description = {
      "Write a store to one compressed, checksummed file.",
      "Readers and writers go on meanwhile."
    },
    footer = "  quadlog backup db db.backup")
final class BackupCommand implements Task {
  @Parameters(index = "0", paramLabel = "STORE", description = "The store's directory.")
  private Path store = Path.of("");

  @Parameters(
      index = "1",
      paramLabel = "FILE",
      description = "The file to write; - is standard output.")
  private Path file = Path.of("");

  @Override
  public void run(Console console, Cancellation cancellation) {
    try (Quadlog database = Quadlog.open(store)) {
      if (!InputText.isStandardInput(file)) {
        database.backup(file, console.options(cancellation));
        console.say("Wrote " + file + ".");
      } else if (console.outIsTerminal()) {
        throw new QuadlogException("a backup is not text; send it to a file or a pipe");
      } else {
        database.backup(new FileOutputStream(FileDescriptor.out), console.options(cancellation));
      }
    }
  }
}
