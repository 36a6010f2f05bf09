package dev.quadlog.cli;

import static java.util.Objects.requireNonNull;

import dev.quadlog.common.QuadlogException;
import dev.quadlog.common.SourceText;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** The SPARQL text of a command: given as an argument, in a file or on standard input. */
final class QueryText {
  @Spec(Spec.Target.MIXEE)
  private @Nullable CommandSpec command;

  @Option(
      names = {"-f", "--file"},
      paramLabel = "FILE",
      description = "Read the text from a file; - is standard input.")
  private @Nullable Path file;

  @Mixin private InputText input = new InputText();

  /** The text, given the argument that may hold it. */
  SourceText text(@Nullable String text) {
    if ((text == null) == (file == null)) {
      throw new ParameterException(
          requireNonNull(command).commandLine(), "give either TEXT or -f FILE");
    }
    if (text == null || text.equals("-")) {
      return input.read(file != null ? file : Path.of("-"));
    }
    if (text.matches("\\S+\\.(?i:rq|ru|sparql)")) {
      throw new QuadlogException("'" + text + "' is not SPARQL; to read a file, write -f " + text);
    }
    return SourceText.of(
        requireNonNull(command).name().equals("update") ? "update" : "query", text);
  }

  InputText input() {
    return input;
  }
}
