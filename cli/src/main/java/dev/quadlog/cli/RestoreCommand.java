package dev.quadlog.cli;

import dev.quadlog.cli.console.Console;
import dev.quadlog.common.Cancellation;
import dev.quadlog.common.QuadlogException;
import dev.quadlog.common.StoreFiles;
import dev.quadlog.storage.Backups;
import dev.quadlog.storage.Integrity;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code quadlog restore}. */
@Command(
    name = "restore",
    description = {"Make a store from a backup.", "It appears only once it is whole and checked."},
    footer = "  quadlog restore db.backup copy")
final class RestoreCommand implements Task {
  @Parameters(index = "0", paramLabel = "FILE", description = "The backup; - is standard input.")
  private Path file = Path.of("");

  @Parameters(index = "1", paramLabel = "STORE", description = "The store's directory.")
  private Path store = Path.of("");

  @Option(names = "--force", description = "Replace the store that is there.")
  private boolean force;

  @Override
  public void run(Console console, Cancellation cancellation) {
    boolean piped = InputText.isStandardInput(file);
    try (InputStream in = piped ? System.in : Files.newInputStream(StoreFiles.checked(file))) {
      Integrity.Report report =
          Backups.restore(
              piped ? "on standard input" : file.toString(), in, store, force, cancellation);
      console.say(
          String.format(
              Locale.ROOT,
              "Restored %,d triples, and %,d derived ones.",
              report.statements(),
              report.derivedTriples()));
    } catch (IOException e) {
      throw QuadlogException.of("cannot read " + file, e);
    }
  }
}
