package dev.quadlog.cli;

import dev.quadlog.cli.console.Console;
import dev.quadlog.datalog.Settings;
import dev.quadlog.sparql.Database;
import picocli.CommandLine.Option;

/** The option that hides what stored rules derive. */
final class InferenceOption {
  @Option(
      names = "--no-inference",
      description = "Read the loaded data only, and nothing that rules derive.")
  private boolean off;

  boolean isOn() {
    return !off;
  }

  /** The settings for reading a store, of whose derived facts the user is warned if need be. */
  Settings apply(Settings settings, Database database, Console console) {
    if (isOn()) {
      database.warnings().forEach(console::warn);
    }
    return settings.withInference(isOn());
  }
}
