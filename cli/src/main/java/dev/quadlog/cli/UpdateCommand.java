package dev.quadlog.cli;

import dev.quadlog.api.Changes;
import dev.quadlog.api.Internal;
import dev.quadlog.api.Quadlog;
import dev.quadlog.api.SparqlUpdate;
import dev.quadlog.cli.console.Console;
import dev.quadlog.cli.console.Summaries;
import dev.quadlog.common.Cancellation;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** {@code quadlog update}. */
@Command(
    name = "update",
    description = "Apply a SPARQL update to a store, whole or not at all.",
    footer = "  quadlog update db 'DELETE WHERE { ?s <http://example.org/km> ?km }'")
final class UpdateCommand implements Task {
  @Parameters(index = "0", paramLabel = "STORE", description = "The store's directory.")
  private Path store = Path.of("");

  @Parameters(index = "1", arity = "0..1", paramLabel = "TEXT", description = "The update.")
  private @Nullable String text;

  @Mixin private QueryText source = new QueryText();

  @Mixin private InferenceOption inference = new InferenceOption();
  @Mixin private Limits limits = new Limits();

  @Override
  public void run(Console console, Cancellation cancellation) {
    SparqlUpdate update = Internal.update(source.text(text));
    try (Quadlog database = Quadlog.open(store)) {
      Changes changes =
          database.update(
              update, limits.options(console, cancellation).withInference(inference.isOn()));
      console.say(Summaries.ofChanges(changes.deleted(), changes.inserted()));
    }
  }
}
