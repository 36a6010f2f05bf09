package dev.quadlog.cli;

import static java.util.Objects.requireNonNull;

import dev.quadlog.common.QuadlogException;
import dev.quadlog.common.SourceText;
import dev.quadlog.sparql.PreparedQuery;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** The query of a command: given as an argument, in a file or on standard input. */
final class QueryText {
  @Spec(Spec.Target.MIXEE)
  private @Nullable CommandSpec command;

  @Option(
      names = {"-f", "--file"},
      paramLabel = "FILE",
      description = "Read the query from a file; - is standard input.")
  private @Nullable Path file;

  /** Reads and translates the query, of which {@code text} is the argument's version. */
  PreparedQuery prepare(@Nullable String text) {
    if ((text == null) == (file == null)) {
      throw new ParameterException(
          requireNonNull(command).commandLine(), "give the query either as TEXT or with -f FILE");
    }
    if (text == null || text.equals("-")) {
      return PreparedQuery.of(read(file != null ? file : Path.of("-")));
    }
    if (text.matches("\\S+\\.(rq|sparql)")) {
      throw new QuadlogException("'" + text + "' is no query; to read a file, write -f " + text);
    }
    return PreparedQuery.of(SourceText.of("query", text));
  }

  static SourceText read(Path file) {
    return isStandardInput(file)
        ? SourceText.read("standard input", System.in)
        : SourceText.read(file);
  }

  static boolean isStandardInput(Path file) {
    return file.toString().equals("-");
  }
}
