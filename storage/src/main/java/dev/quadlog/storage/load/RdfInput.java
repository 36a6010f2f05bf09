package dev.quadlog.storage.load;

import dev.quadlog.common.Cancellation;
import dev.quadlog.common.QuadlogException;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.apache.jena.graph.Node;
import org.apache.jena.sys.JenaSystem;
import org.jspecify.annotations.Nullable;

/**
 * One document to load.
 *
 * @param file null for standard input
 * @param base the IRI against which relative IRIs resolve; by default the file's own
 * @param graph the named graph for the document's default graph, if any
 */
public record RdfInput(
    @Nullable Path file, RdfSyntax syntax, @Nullable String base, @Nullable String graph) {

  public RdfInput {
    requireAbsolute("base", base);
    requireAbsolute("graph name", graph);
  }

  /** A file whose name tells its syntax. */
  public static RdfInput of(Path file) {
    return of(file, null, null, null);
  }

  /** A document whose syntax, unless it is given, follows from its name. */
  public static RdfInput of(
      @Nullable Path file,
      @Nullable RdfSyntax syntax,
      @Nullable String base,
      @Nullable String graph) {
    if (file != null && (!Files.exists(file) || Files.isDirectory(file))) {
      String reason = Files.exists(file) ? "it is a directory" : "no such file";
      throw new QuadlogException("cannot read " + file + ": " + reason);
    }
    return new RdfInput(file, syntax != null ? syntax : RdfSyntax.ofFile(name(file)), base, graph);
  }

  /**
   * Hands over subject, predicate, object and graph of each statement; null is the default graph.
   */
  public void read(Consumer<List<@Nullable Node>> statements, Cancellation cancellation) {
    JenaSystem.init();
    try (RdfReader reader = new RdfReader(List.of(this), LoadListener.SILENT)) {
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

  String name() {
    return name(file);
  }

  private static String name(@Nullable Path file) {
    return file == null ? "standard input" : file.toString();
  }

  String effectiveBase() {
    Path place = file == null ? Path.of("") : file;
    return base != null ? base : place.toAbsolutePath().normalize().toUri().toString();
  }

  /** The size as stored, or 0 if it is unknown. */
  long size() {
    return file == null ? 0 : file.toFile().length();
  }

  InputStream open() throws IOException {
    // Unlike a channel's stream, this one can read from a pipe that has a name.
    return file == null ? System.in : new FileInputStream(file.toFile());
  }

  private static void requireAbsolute(String role, @Nullable String iri) {
    if (iri != null && !iri.matches("[A-Za-z][A-Za-z0-9+.-]*:[^\\x00-\\x20<>\"{}|^`\\\\]*")) {
      throw new QuadlogException("the " + role + " '" + iri + "' is not an absolute IRI");
    }
  }
}
