package dev.quadlog.cli;

import dev.quadlog.cli.console.Console;
import dev.quadlog.common.Cancellation;

/** What a command does. It reports a failure by throwing. */
interface Task {
  void run(Console console, Cancellation cancellation);

  /** Whether the task now takes a signal as its way to end, and has a shutdown hook for that. */
  default boolean stopsItself() {
    return false;
  }
}
