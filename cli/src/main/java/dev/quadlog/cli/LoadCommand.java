package dev.quadlog.cli;

import dev.quadlog.cli.console.Console;
import dev.quadlog.cli.console.LoadProgress;
import dev.quadlog.common.Cancellation;
import dev.quadlog.storage.load.RdfInput;
import dev.quadlog.storage.load.RdfSyntax;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.TypeConversionException;

/** {@code quadlog load}. */
@Command(
    name = "load",
    description = {
      "Load RDF files into a store, which is created if need be.",
      "It takes all of them or none. Turtle, TriG, N-Triples, N-Quads and RDF/XML are read, plain"
          + " or as gz, bz2, xz or zst."
    },
    footer = "  quadlog load db data/rivers.ttl")
final class LoadCommand implements Task {
  @Parameters(index = "0", paramLabel = "STORE", description = "The store's directory.")
  private Path store = Path.of("");

  @Parameters(
      index = "1..*",
      arity = "1..*",
      paramLabel = "FILE",
      description = "A file; - is standard input.")
  private List<Path> files = List.of();

  @Option(
      names = "--graph",
      paramLabel = "IRI",
      description = "Load the default graph's triples into this graph.")
  private @Nullable String graph;

  @Option(
      names = "--format",
      paramLabel = "FORMAT",
      converter = SyntaxName.class,
      description = "ttl, trig, nt, nq or rdf. By default each file's name tells.")
  private @Nullable RdfSyntax syntax;

  @Option(
      names = "--base",
      paramLabel = "IRI",
      description = "Resolve relative IRIs against this, not the file's own IRI.")
  private @Nullable String base;

  @Override
  public void run(Console console, Cancellation cancellation) {
    List<RdfInput> inputs =
        files.stream()
            .map(
                file ->
                    RdfInput.of(QueryText.isStandardInput(file) ? null : file, syntax, base, graph))
            .toList();
    LoadProgress.load(store, inputs, console, cancellation);
  }

  /** Reads the name of a syntax. */
  static final class SyntaxName implements ITypeConverter<RdfSyntax> {
    @Override
    public RdfSyntax convert(String name) {
      return RdfSyntax.named(name)
          .orElseThrow(() -> new TypeConversionException("expected ttl, trig, nt, nq or rdf"));
    }
  }
}
