package dev.quadlog.cli;

import dev.quadlog.cli.console.Console;
import dev.quadlog.cli.console.LoadProgress;
import dev.quadlog.common.Cancellation;
import dev.quadlog.storage.load.RdfInput;
import dev.quadlog.storage.load.RdfSyntax;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.TypeConversionException;

/** {@code quadlog load}. */
@Command(
    name = "load",
    description = {
      "Load RDF files into a store, which is created if need be.",
      "It takes all of them or none. Turtle, TriG, N-Triples, N-Quads, RDF/XML and JSON-LD are"
          + " read, plain or as gz, bz2, xz or zst, and from directories and zip or tar archives."
    },
    footer = "  quadlog load db data/rivers.ttl")
final class LoadCommand implements Task {
  @Parameters(index = "0", paramLabel = "STORE", description = "The store's directory.")
  private Path store = Path.of("");

  @Parameters(
      index = "1..*",
      arity = "1..*",
      paramLabel = "FILE",
      description = "A file, a directory or an archive; - is standard input.")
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
      description = RdfSyntax.NAMES + ". By default each file's name and content tell.")
  private @Nullable RdfSyntax syntax;

  @Option(
      names = "--base",
      paramLabel = "IRI",
      description = "Resolve relative IRIs against this, not the file's own IRI.")
  private @Nullable String base;

  @Option(
      names = "--lenient",
      description = "Skip and list the broken lines of N-Triples and N-Quads.")
  private boolean lenient;

  @Option(
      names = "--context",
      paramLabel = "IRI=FILE",
      converter = Context.class,
      description = "Read this remote JSON-LD context from a file. May be repeated.")
  private List<Context.Binding> contexts = new ArrayList<>();

  @Mixin private InputText input = new InputText();
  @Mixin ThreadsOption threads = new ThreadsOption();

  @Override
  public void run(Console console, Cancellation cancellation) {
    Map<String, Path> local = new HashMap<>();
    contexts.forEach(context -> local.put(context.iri(), context.file()));
    RdfInput.Options options =
        new RdfInput.Options(syntax, base, graph, input.encoding(), lenient, local);
    LoadProgress.load(store, InputText.inputs(files, options), console, cancellation);
  }

  /** Reads IRI=FILE. The IRI may have an equals sign of its own. */
  static final class Context implements ITypeConverter<Context.Binding> {
    record Binding(String iri, Path file) {}

    @Override
    public Binding convert(String text) {
      int sign = text.lastIndexOf('=');
      if (sign < 1 || sign == text.length() - 1) {
        throw new TypeConversionException("'" + text + "' is not of the form IRI=FILE");
      }
      return new Binding(text.substring(0, sign), Path.of(text.substring(sign + 1)));
    }
  }

  /** Reads the name of a syntax. */
  static final class SyntaxName implements ITypeConverter<RdfSyntax> {
    @Override
    public RdfSyntax convert(String name) {
      return RdfSyntax.named(name)
          .orElseThrow(() -> new TypeConversionException("expected " + RdfSyntax.NAMES));
    }
  }
}
