package dev.quadlog.cli.console;

import dev.quadlog.common.Cancellation;
import dev.quadlog.sparql.Database;
import dev.quadlog.storage.load.BulkLoader;
import dev.quadlog.storage.load.LoadListener;
import dev.quadlog.storage.load.RdfInput;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;

/** Runs a load, shows its progress on a terminal and says what it did. */
public final class LoadProgress implements LoadListener {
  private static final long REFRESH_NANOS = 100_000_000;
  private static final int MAX_WARNINGS = 10;

  private final Console console;
  private final long start = System.nanoTime();
  private long shown = start;
  private long warnings;

  public LoadProgress(Console console) {
    this.console = console;
  }

  public static void load(
      Path store, List<RdfInput> inputs, Console console, Cancellation cancellation) {
    LoadProgress progress = new LoadProgress(console);
    progress.finish(Database.load(store, inputs, progress, cancellation));
  }

  public void finish(BulkLoader.Result result) {
    console.say(
        String.format(
            Locale.ROOT,
            "Loaded %,d triples (%,d new) in %.1f s, %,.0f/s.",
            result.statements(),
            result.added(),
            seconds(),
            (double) result.statements() / seconds()));
  }

  @Override
  public void read(long statements, double fraction) {
    if (System.nanoTime() - shown > REFRESH_NANOS) {
      shown = System.nanoTime();
      String part =
          Double.isNaN(fraction) ? "" : String.format(Locale.ROOT, " %3.0f%%", 100 * fraction);
      console.status(
          String.format(
              Locale.ROOT,
              "Reading%s: %,d triples, %,.0f/s",
              part,
              statements,
              (double) statements / seconds()));
    }
  }

  @Override
  public void indexed(int done, int total) {
    console.status("Writing index " + (done + 1) + " of " + total);
  }

  @Override
  public void warning(String message) {
    if (++warnings <= MAX_WARNINGS) {
      console.warn(message);
    } else if (warnings == MAX_WARNINGS + 1) {
      console.warn("further warnings are not shown");
    }
  }

  private double seconds() {
    return (double) (System.nanoTime() - start) / 1e9;
  }
}
