package dev.quadlog.api;

import dev.quadlog.storage.load.RdfInput;
import dev.quadlog.storage.load.RdfSyntax;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.function.UnaryOperator;

/** RDF to load, and how to read it. Immutable. */
public final class RdfSource {
  final RdfInput input;

  RdfSource(RdfInput input) {
    this.input = input;
  }

  /** A file, a directory or an archive. Its name and content tell its syntax and compression. */
  public static RdfSource of(Path file) {
    return new RdfSource(StoreException.guard(() -> RdfInput.of(file)));
  }

  /**
   * A stream, which a load reads to its end and leaves open. Messages call it {@code name}, which
   * may have an extension.
   */
  public static RdfSource of(InputStream stream, String name) {
    return new RdfSource(RdfInput.of(name, stream, RdfInput.Options.NONE));
  }

  /**
   * Names the syntax: {@code ttl}, {@code trig}, {@code nt}, {@code nq}, {@code rdf} or {@code
   * jsonld}.
   */
  public RdfSource withFormat(String format) {
    RdfSyntax syntax =
        RdfSyntax.named(format)
            .orElseThrow(
                () -> new IllegalArgumentException("the format must be " + RdfSyntax.NAMES));
    return with(
        old ->
            new RdfInput.Options(syntax, old.base(), old.graph(), old.encoding(), old.lenient()));
  }

  /** Resolves relative IRIs against this one, and not the file's own. */
  public RdfSource withBase(String iri) {
    return with(
        old -> new RdfInput.Options(old.syntax(), iri, old.graph(), old.encoding(), old.lenient()));
  }

  /** Sends the triples of the source's default graph to a named graph. */
  public RdfSource withGraph(String iri) {
    return with(
        old -> new RdfInput.Options(old.syntax(), old.base(), iri, old.encoding(), old.lenient()));
  }

  /** Names the encoding of text that is not Unicode. */
  public RdfSource withEncoding(Charset encoding) {
    return with(
        old ->
            new RdfInput.Options(old.syntax(), old.base(), old.graph(), encoding, old.lenient()));
  }

  /** Skips the broken lines of N-Triples and N-Quads, each with a warning. */
  public RdfSource withLenience(boolean lenient) {
    return with(
        old ->
            new RdfInput.Options(old.syntax(), old.base(), old.graph(), old.encoding(), lenient));
  }

  /** Reads a remote JSON-LD context from a file, since none is ever fetched. */
  public RdfSource withContext(String iri, Path file) {
    Map<String, Path> contexts = new HashMap<>(input.options().contexts());
    contexts.put(iri, file);
    return with(old -> old, contexts);
  }

  private RdfSource with(UnaryOperator<RdfInput.Options> change) {
    return with(change, input.options().contexts());
  }

  private RdfSource with(UnaryOperator<RdfInput.Options> change, Map<String, Path> contexts) {
    return new RdfSource(
        new RdfInput(
            input.name(),
            input.file(),
            input.stream(),
            StoreException.guard(() -> change.apply(input.options()).withContexts(contexts))));
  }
}
