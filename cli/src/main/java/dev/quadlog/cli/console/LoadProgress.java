package dev.quadlog.cli.console;

import dev.quadlog.api.Internal;
import dev.quadlog.api.Options;
import dev.quadlog.api.RdfSource;
import dev.quadlog.common.Cancellation;
import dev.quadlog.storage.load.CountedWarnings;
import dev.quadlog.storage.load.LoadListener;
import dev.quadlog.storage.load.RdfInput;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;

/** Runs a load, shows its progress on a terminal and says what it did. */
public final class LoadProgress implements LoadListener {
  private static final long REFRESH_NANOS = 100_000_000;

  private final Console console;
  private final long start = System.nanoTime();
  private long shown = start;
  private final CountedWarnings warnings;
  private long skipped;
  private long statements;

  public LoadProgress(Console console) {
    this.console = console;
    warnings = new CountedWarnings(console::warn);
  }

  public static void load(
      Path store, List<RdfInput> inputs, Console console, Cancellation cancellation) {
    LoadProgress progress = new LoadProgress(console);
    List<RdfSource> sources = inputs.stream().map(Internal::source).toList();
    Options options = Internal.reportingTo(console.options(cancellation), progress);
    progress.finish(Internal.create(store, database -> database.load(sources, options)).inserted());
  }

  public void finish(long added) {
    warnings.finish();
    console.say(
        String.format(
            Locale.ROOT,
            "Loaded %,d triples (%,d new) in %.1f s, %,.0f/s%s%s.",
            statements,
            added,
            seconds(),
            (double) statements / seconds(),
            counted(warnings.count(), "warning"),
            counted(skipped, "skipped line")));
  }

  @Override
  public void read(long statements, double fraction) {
    this.statements = statements;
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
    warnings.warning(message);
  }

  @Override
  public void skipped(String message) {
    skipped++;
    console.say("skipped " + message);
  }

  private static String counted(long count, String noun) {
    return count == 0
        ? ""
        : String.format(Locale.ROOT, "; %,d %s%s", count, noun, count == 1 ? "" : "s");
  }

  private double seconds() {
    return (double) (System.nanoTime() - start) / 1e9;
  }
}
