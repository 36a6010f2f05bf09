package dev.quadlog.storage.load;

import dev.quadlog.common.Cancellation;
import dev.quadlog.common.QuadlogException;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import org.apache.jena.graph.Node;
import org.apache.jena.sys.JenaSystem;
import org.jspecify.annotations.Nullable;

/**
 * A file, a directory, an archive or a stream to load.
 *
 * @param name what messages call it
 * @param file null if it is a stream
 */
public record RdfInput(
    String name, @Nullable Path file, @Nullable InputStream stream, Options options) {
  /**
   * How to read it.
   *
   * @param syntax by default, what name and content show
   * @param base the IRI against which relative IRIs resolve; by default the file's own
   * @param graph the named graph for a document's default graph
   * @param encoding that of text that is not Unicode
   * @param lenient whether to skip the broken lines of N-Triples and N-Quads
   * @param contexts the files that stand for remote JSON-LD contexts, by their IRIs
   */
  public record Options(
      @Nullable RdfSyntax syntax,
      @Nullable String base,
      @Nullable String graph,
      @Nullable Charset encoding,
      boolean lenient,
      Map<String, Path> contexts) {
    public static final Options NONE = new Options(null, null, null, null, false);

    public Options {
      requireAbsolute("base", base);
      requireAbsolute("graph name", graph);
      contexts.keySet().forEach(iri -> requireAbsolute("context", iri));
      contexts = Map.copyOf(contexts);
    }

    public Options(
        @Nullable RdfSyntax syntax,
        @Nullable String base,
        @Nullable String graph,
        @Nullable Charset encoding,
        boolean lenient) {
      this(syntax, base, graph, encoding, lenient, Map.of());
    }

    public Options withContexts(Map<String, Path> others) {
      return new Options(syntax, base, graph, encoding, lenient, others);
    }

    public static Options encoded(@Nullable Charset encoding) {
      return new Options(null, null, null, encoding, false);
    }

    public static void requireAbsolute(String role, @Nullable String iri) {
      if (iri != null && !iri.matches("[A-Za-z][A-Za-z0-9+.-]*:[^\\x00-\\x20<>\"{}|^`\\\\]*")) {
        throw new QuadlogException("the " + role + " '" + iri + "' is not an absolute IRI");
      }
    }
  }

  public static RdfInput of(Path file) {
    return of(file, Options.NONE);
  }

  public static RdfInput of(Path file, Options options) {
    if (!Files.exists(file)) {
      throw new QuadlogException("cannot read " + file + ": no such file");
    }
    return new RdfInput(file.toString(), file, null, options);
  }

  /** The stream is read to its end, and left open. */
  public static RdfInput of(String name, InputStream stream, Options options) {
    return new RdfInput(name, null, stream, options);
  }

  /**
   * Hands over subject, predicate, object and graph of each statement; null is the default graph.
   * Blank nodes of different documents differ.
   */
  public void read(
      Consumer<List<@Nullable Node>> statements, LoadListener listener, Cancellation cancellation) {
    JenaSystem.init();
    try (RdfReader reader = new RdfReader(List.of(this), listener, false)) {
      for (Optional<RdfReader.Batch> batch = reader.next(cancellation);
          batch.isPresent();
          batch = reader.next(cancellation)) {
        List<@Nullable Node> terms = batch.get().terms();
        for (int start = 0; start < terms.size(); start += 4) {
          statements.accept(terms.subList(start, start + 4));
        }
      }
    }
  }
}
